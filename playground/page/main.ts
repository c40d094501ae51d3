/** Joins the parts of the page, and gives the buttons their work. */

import type { Frame } from "../../src/index.ts";
import type { Entry, Limits, Opened, Step, Stops } from "../protocol.ts";
import { Button, byId, countText, download } from "./dom.ts";
import { Draft } from "./drafts.ts";
import type { Editor } from "./editor.ts";
import { EXAMPLES } from "./examples.ts";
import { keepLimits, readLimits, showLimits, showUsage } from "./gauges.ts";
import { fragmentOf, programOf } from "./link.ts";
import { frameName, PausePane } from "./pause-pane.ts";
import { Prompt } from "./prompt.ts";
import { Discarded } from "./remote.ts";
import { Runner, type Status } from "./runner.ts";
import { obeyShortcuts } from "./shortcuts.ts";
import { browserStore } from "./storage.ts";
import { Transcript } from "./transcript.ts";
import { Workbench } from "./workbench.ts";

const SNAPSHOT_NAME = "playground.snapshot";
const LARGEST_SNAPSHOT = 2 ** 30;
const NOT_DEBUGGED = "This run is not being debugged. Breakpoints and stops on errors apply from the next one.";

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

const snapshotFile = byId<HTMLInputElement>("snapshot-file");
const onErrors = byId<HTMLSelectElement>("on-errors");
/** Whether the user has been told, during this run, that it cannot stop. */
let hasWarned = false;

const transcript = new Transcript((frame) => (editor.isOfRun(frame) ? () => goTo(frame) : undefined));

const runner = new Runner(transcript, {
  usage: showUsage,
  prompt: (text, language) => prompt.show(text, language),
  changed: showStatus,
  failed(failure, isOfRun) {
    transcript.write(failure);
    if (isOfRun) workbench.showFailure(failure);
  },
});

const workbench: Workbench = new Workbench({
  switched(language) {
    runner.useLanguage(language);
    editor.showStop(runner.isBusy ? undefined : pausePane.frame);
  },
  changed: sendStops,
  consoleShown: () => transcript.scrollToEnd(),
  tell: (kind, text) => transcript.write({ kind, text }),
});
const editor: Editor = workbench.editor;

const pausePane: PausePane = new PausePane({
  variables: (frame, toggled) => runner.variables(frame, toggled),
  frameChosen() {
    editor.showStop(pausePane.frame);
    showHint();
  },
});

const prompt: Prompt = new Prompt({
  enter(line) {
    const limits = runner.isBusy ? undefined : readLimits();
    if (limits === undefined) return false;
    transcript.scrollToEnd();
    void runner.enter(line, limits, workbench.program.node ?? false, pausePane.frameIndex);
    return true;
  },
  complete: (line) => runner.complete(line, pausePane.frameIndex),
  interrupt: () => (runner.isBusy ? buttons.stop.press() : runner.dropInput()),
});

const buttons = {
  run: new Button("run", () => run()),
  debug: new Button("debug", () => run("into")),
  pause: new Button("pause", () => (runner.isBusy ? runner.interrupt() : resume())),
  stop: new Button("stop", () => runner.stop()),
  back: new Button("back", () => control(() => runner.stepBack())),
  over: new Button("over", () => resume("over")),
  into: new Button("into", () => resume("into")),
  out: new Button("out", () => resume("out")),
  breakpoint: new Button("breakpoint", () => editor.editBreakpoint()),
  save: new Button("save", () => attempt(saveSnapshot)),
  open: new Button("open", () => readLimits() && snapshotFile.click()),
  share: new Button("share", () => attempt(share)),
  clear: new Button("clear", () => transcript.clear()),
};

function showStatus(): void {
  const { status, isBusy, pause, isDebugged } = runner;
  const isAtWork = isBusy && status !== "evaluating";
  transcript.draw();
  byId("status").textContent = STATUS_TEXTS[status];
  byId("status").className = status;
  buttons.pause.element.textContent = pause !== undefined && !isAtWork ? "Resume" : "Pause";
  buttons.pause.isOn = status === "running" || status === "paused";
  buttons.stop.isOn = isBusy ? status !== "stopping" : pause !== undefined;
  buttons.save.isOn = status === "running" || !isBusy;
  buttons.back.isOn = runner.canStepBack;
  buttons.over.isOn = buttons.into.isOn = buttons.out.isOn = isDebugged && status === "paused";
  pausePane.isStale = isBusy;
  pausePane.show(pause);
  if (isAtWork) editor.showStop(undefined);
  showHint();
}

function showHint(): void {
  const { frame } = pausePane;
  if (runner.isBusy) prompt.showHint("Ctrl-C stops the script");
  else if (runner.isDebugged && frame) prompt.showHint(`Inputs run in ${frameName(frame)}, on line ${frame.line}`);
  else prompt.showHint(runner.pause ? "Inputs run on a copy of the paused sandbox" : "Type an expression, or .help");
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

/** Sets the run going in some way. It does nothing while a limit is wrong. */
function control(action: (limits: Limits) => Promise<void>): void {
  const limits = readLimits();
  if (limits === undefined) return;
  workbench.tabs.showConsole();
  workbench.showFailure(undefined);
  transcript.scrollToEnd();
  attempt(() => action(limits));
}

function startAfresh(program: Opened["program"]): void {
  hasWarned = false;
  workbench.runStarted(program);
}

function run(step?: Step): void {
  control((limits) => {
    const { program } = workbench;
    transcript.clear();
    startAfresh(program);
    return runner.run(program, limits, currentStops(), step);
  });
}

const resume = (step?: Step): void => control((limits) => runner.resume(limits, step));

const currentStops = (): Stops => ({
  breakpoints: editor.breakpointsOfRun,
  onErrors: onErrors.value as Stops["onErrors"],
});

function sendStops(): void {
  const stops = currentStops();
  runner.setStops(stops);
  const hasRun = runner.status === "running" || runner.pause !== undefined;
  if (!hasRun || runner.isDebugged || hasWarned || (!stops.breakpoints?.length && stops.onErrors === "none")) return;
  hasWarned = true;
  transcript.write({ kind: "note", text: NOT_DEBUGGED });
}

function goTo(frame: Frame): void {
  if (!editor.goTo(frame)) say("note", "That line is no longer in the editor.");
}

async function saveSnapshot(): Promise<void> {
  const bytes = await runner.snapshot(readLimits());
  download(SNAPSHOT_NAME, bytes);
  say("note", `Saved ${SNAPSHOT_NAME}, ${countText(bytes.length)} bytes.`);
}

async function openSnapshot(): Promise<void> {
  const [file] = snapshotFile.files ?? [];
  const limits = readLimits();
  // Else choosing the same file again would be no change.
  snapshotFile.value = "";
  if (file === undefined || limits === undefined) return;
  try {
    if (file.size > LARGEST_SNAPSHOT) throw new Error("A snapshot can have 1 GiB at most");
    await runner.open(new Uint8Array(await file.arrayBuffer()), limits, showOpened);
  } catch (error) {
    throw new Error(`${file.name} was not opened. ${(error as Error).message}`);
  }
}

function showOpened({ program, limits, stops }: Opened): void {
  transcript.clear();
  workbench.tabs.showConsole();
  if (stops !== undefined) onErrors.value = stops.onErrors;
  if (program !== undefined) workbench.open(program, stops?.breakpoints);
  startAfresh(program);
  runner.setStops(currentStops());
  const raised = showLimits(limits);
  if (raised.length > 0) say("note", `These limits were raised to the snapshot's: ${raised.join(", ")}.`);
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
  if (program !== undefined) workbench.open(program);
}

snapshotFile.addEventListener("change", () => attempt(openSnapshot));
addEventListener("hashchange", () => attempt(openLink));
onErrors.addEventListener("change", () => {
  browserStore.write("on-errors", onErrors.value);
  sendStops();
});
obeyShortcuts(Object.values(buttons), () => runner.isDebugged && (runner.pause !== undefined || runner.canStepBack));

keepLimits();
onErrors.value = String(browserStore.read("on-errors"));
onErrors.value ||= "none";
const draft = Draft.last();
workbench.load(draft ?? Draft.of(EXAMPLES[0]));
showStatus();
if (draft === undefined && location.hash === "") run();
else attempt(openLink);
