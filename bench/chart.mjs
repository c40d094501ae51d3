// Draws the speed ratios in a file from `npm run bench -- --json FILE` as bars on a logarithmic scale.

import { writeFileSync } from "node:fs";
import { readText, shortNumber } from "./support.mjs";

const USAGE = "Usage: npm run bench:chart -- RESULTS.json CHART.svg [GROUP]…";
const USUAL_GROUPS = ["cold", "fifth", "octane", "modern", "apfl"];
const PEERS = { "vs quickjs": "QuickJS", "vs lua": "Lua 5.4", "vs fengari": "fengari" };

const WIDTH = 720;
const LEFT = 150;
const RIGHT = WIDTH - 60;
const TOP = 56;
const ROW = 18;

const STYLE = `
  text { font: 12px system-ui, sans-serif; fill: #24292f }
  .heading { font-weight: 600 } .note { fill: #57606a }
  .ground { fill: #ffffff } .grid { stroke: #d0d7de } .even { stroke: #57606a }
  .faster { fill: #1a7f64 } .slower { fill: #c4622d }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 } .note { fill: #9198a1 }
    .ground { fill: #0d1117 } .grid { stroke: #30363d } .even { stroke: #9198a1 }
    .faster { fill: #3fb99a } .slower { fill: #e8894f }
  }`;

const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

const label = (x, y, text, anchor = "start", kind = "") =>
  `<text x="${x.toFixed(1)}" y="${y}" text-anchor="${anchor}"${kind && ` class="${kind}"`}>${escaped(text)}</text>`;

/** Undefined for a group without a peer. */
function sectionOf({ name, rows }) {
  const peer = Object.keys(PEERS).find((key) => rows.some(({ ratios }) => key in ratios));
  if (peer === undefined) return undefined;
  const bars = rows
    .filter(({ ratios }) => peer in ratios)
    .map(({ program, ratios }) => ({ program, ratio: ratios[peer] }));
  return { heading: `${name}, beside ${PEERS[peer]}`, bars: bars.sort((a, b) => b.ratio - a.ratio) };
}

function draw(sections, machine) {
  const powers = sections.flatMap(({ bars }) => bars.map(({ ratio }) => Math.log2(ratio)));
  const least = Math.floor(Math.min(-1, ...powers));
  const most = Math.ceil(Math.max(1, ...powers));
  const xOf = (ratio) => LEFT + ((Math.log2(ratio) - least) / (most - least)) * (RIGHT - LEFT);
  const even = xOf(1);
  const marks = [];
  let y = TOP;
  for (const { heading, bars } of sections) {
    y += 1.5 * ROW;
    marks.push(label(12, y, heading, "start", "heading"));
    for (const { program, ratio } of bars) {
      y += ROW;
      const [start, end] = [Math.min(even, xOf(ratio)), Math.max(even, xOf(ratio))];
      const size = `x="${start.toFixed(1)}" y="${y - 11}" width="${(end - start).toFixed(1)}" height="13"`;
      marks.push(label(LEFT - 10, y, program, "end"), `<rect class="${ratio < 1 ? "slower" : "faster"}" ${size}/>`);
      marks.push(label(end + 5, y, `${shortNumber(ratio)}×`));
    }
  }
  const grid = Array.from({ length: most - least + 1 }, (_, i) => 2 ** (least + i)).flatMap((ratio) => [
    `<path class="${ratio === 1 ? "even" : "grid"}" d="M${xOf(ratio).toFixed(1)} ${TOP}V${y + 8}"/>`,
    label(xOf(ratio), TOP - 6, `${ratio}×`, "middle", "note"),
  ]);
  const title = "Cordon's speed as a multiple of its peer's, with the limits on";
  const height = y + 40;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" role="img">`,
    `<title>${title}</title><style>${STYLE}\n</style>`,
    `<rect class="ground" width="${WIDTH}" height="${height}"/>`,
    label(12, 22, title, "start", "heading"),
    ...grid,
    ...marks,
    label(12, height - 12, machine, "start", "note"),
    "</svg>\n",
  ].join("\n");
}

const [input, output, ...names] = process.argv.slice(2);
try {
  if (output === undefined) throw new Error("Name the results and the chart.");
  const { groups, machine } = JSON.parse(readText(input));
  const wanted = names.length > 0 ? names : USUAL_GROUPS;
  const sections = groups
    .filter(({ name }) => wanted.includes(name))
    .map(sectionOf)
    .filter(Boolean);
  if (sections.length === 0) throw new Error(`${input} has no ratios for ${wanted.join(", ")}.`);
  writeFileSync(output, draw(sections, machine));
} catch (error) {
  console.error(`${error.message}\n${USAGE}`);
  process.exitCode = 2;
}
