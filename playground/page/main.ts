/** Joins the parts of the page, and gives the buttons their work. */

import type { Entry, Limits } from "../protocol.ts";
import { Button, byId, countText, download } from "./dom.ts";
import { EXAMPLES } from "./examples.ts";
import { readLimits, showUsage } from "./gauges.ts";
import { fragmentOf, programOf } from "./link.ts";
import { Prompt } from "./prompt.ts";
import { Discarded } from "./remote.ts";
import { Runner, type Status } from "./runner.ts";
import { loadDraft } from "./storage.ts";
import { Transcript } from "./transcript.ts";
import { Workbench } from "./workbench.ts";

const SNAPSHOT_NAME = "playground.snapshot";
const LARGEST_SNAPSHOT = 2 ** 30;

const STATUS_TEXTS: Record<Status, string> = {
  ready: "Ready",
  running: "Running",
  evaluating: "Running",
  pausing: "Pausing",
  paused: "Paused",
  stopping: "Stopping",
  stopped: "Stopped",
  done: "Done",
  failed: "Failed",
};

const transcript = new Transcript((frame) => workbench.linkFor(frame));

const runner = new Runner({
  output: (batch) => transcript.writeBatch(batch),
  write: (entry) => transcript.write(entry),
  usage: showUsage,
  restored(program) {
    transcript.clear();
    if (program !== undefined) workbench.load(program);
    workbench.runStarted(program);
  },
  prompt: (text, language) => prompt.show(text, language),
  changed: showStatus,
});

const workbench: Workbench = new Workbench({
  languageChanged: (language) => runner.useLanguage(language),
  consoleShown: () => transcript.scrollToEnd(),
});

const prompt: Prompt = new Prompt({
  enter(line) {
    const limits = runner.isBusy ? undefined : readLimits();
    if (limits === undefined) return false;
    transcript.scrollToEnd();
    void runner.enter(line, limits);
    return true;
  },
  complete: (line) => runner.complete(line),
  interrupt: () => (runner.isBusy ? buttons.stop.press() : runner.dropInput()),
});

const snapshotFile = byId<HTMLInputElement>("snapshot-file");

const buttons = {
  run: new Button("run", () => attempt(run)),
  pause: new Button("pause", () => (runner.isBusy ? runner.pause() : attempt(resume))),
  stop: new Button("stop", () => runner.stop()),
  save: new Button("save", () => attempt(saveSnapshot)),
  open: new Button("open", () => readLimits() && snapshotFile.click()),
  share: new Button("share", () => attempt(share)),
  clear: new Button("clear", () => transcript.clear()),
};

function showStatus(): void {
  const { status, isBusy, isPaused } = runner;
  const canResume = isPaused && (!isBusy || status === "evaluating");
  transcript.draw();
  byId("status").textContent = STATUS_TEXTS[status];
  byId("status").className = status;
  buttons.pause.element.textContent = canResume ? "Resume" : "Pause";
  buttons.pause.isOn = status === "running" || status === "paused";
  buttons.stop.isOn = isBusy ? status !== "stopping" : isPaused;
  buttons.save.isOn = status === "running" || !isBusy;
  if (isBusy) prompt.showHint("Ctrl-C stops the script");
  else prompt.showHint(isPaused ? "Inputs run on a copy of the paused sandbox" : "Type an expression, or .help");
}

function say(kind: Entry["kind"], text: string): void {
  workbench.tabs.showConsole();
  transcript.scrollToEnd();
  transcript.write({ kind, text });
}

/** What goes wrong ends up in the console. */
function attempt(action: () => Promise<void>): void {
  action().catch((error: Error) => {
    if (!(error instanceof Discarded)) say("error", error.message);
  });
}

/** Does nothing while a limit is wrong. */
async function follow(start: (limits: Limits) => Promise<Entry | undefined>): Promise<void> {
  const limits = readLimits();
  if (limits === undefined) return;
  workbench.tabs.showConsole();
  transcript.scrollToEnd();
  const failure = await start(limits);
  if (failure !== undefined) workbench.runFailed(failure);
}

function run(): Promise<void> {
  return follow((limits) => {
    const { program } = workbench;
    transcript.clear();
    workbench.runStarted(program);
    return runner.run(program, limits);
  });
}

const resume = (): Promise<void> => follow((limits) => runner.resume(limits));

async function saveSnapshot(): Promise<void> {
  const bytes = await runner.snapshot();
  download(SNAPSHOT_NAME, bytes);
  say("note", `Saved ${SNAPSHOT_NAME}, ${countText(bytes.length)} bytes.`);
}

async function openSnapshot(): Promise<void> {
  const [file] = snapshotFile.files ?? [];
  // Else choosing the same file again would be no change.
  snapshotFile.value = "";
  if (file === undefined) return;
  if (file.size > LARGEST_SNAPSHOT) throw new Error(`${file.name} is too large: a snapshot can have 1 GiB at most.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  await follow((limits) => runner.restore(bytes, limits));
}

async function share(): Promise<void> {
  history.replaceState(null, "", await fragmentOf(workbench.program));
  try {
    await navigator.clipboard.writeText(location.href);
    say("note", "A link to this program has been copied.");
  } catch {
    say("note", "A link to this program is in the address bar.");
  }
}

/** Someone else's program waits for Run. */
async function openLink(): Promise<void> {
  const program = await programOf(location.hash);
  if (program !== undefined) workbench.load(program);
}

function obeyShortcut(event: KeyboardEvent): void {
  const button = event.key === "Enter" ? buttons.run : event.key === "." ? buttons.stop : undefined;
  if (button === undefined || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat) button.press();
}

snapshotFile.addEventListener("change", () => attempt(openSnapshot));
addEventListener("hashchange", () => attempt(openLink));
addEventListener("keydown", obeyShortcut, { capture: true });

const draft = loadDraft();
workbench.load(draft ?? EXAMPLES[0]);
showStatus();
attempt(draft === undefined && location.hash === "" ? run : openLink);
