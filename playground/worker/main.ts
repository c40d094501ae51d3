/** The engine's side of the playground. Nothing that a script does here can hold the page up. */

import type { Call, Notices, WorkerMessage } from "../protocol.ts";
import { analyze } from "./analysis.ts";
import { Session } from "./session.ts";

const send = (message: WorkerMessage): void => postMessage(message);

const notices: Notices = {
  output: (...args) => send({ notice: "output", args }),
  usage: (...args) => send({ notice: "usage", args }),
  prompt: (...args) => send({ notice: "prompt", args }),
  started: (...args) => send({ notice: "started", args }),
  checkpoint: (...args) => send({ notice: "checkpoint", args }),
  rewound: (...args) => send({ notice: "rewound", args }),
};

const methods = Object.assign(new Session(notices), { analyze });

export type Methods = Pick<typeof methods, keyof typeof methods>;

addEventListener("message", async ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    send({ id, result: await Reflect.apply(methods[method as keyof Methods], methods, args) });
  } catch (error) {
    send({ id, error: error instanceof Error ? error.message : String(error) });
  }
});
