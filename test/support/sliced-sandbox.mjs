import { Sandbox } from "cordon";

const FIRST_SLICE = 3;
/** Slices grow, so that a long run is stored some dozens of times rather than millions. */
const SLICE_GROWTH = 1.2;
const EPOCH = Date.UTC(2020, 0, 1);

/**
 * Runs scripts by `start` and `advance`, on a clock that moves only to the next timer, so that runs can be compared.
 * For scripts that spin until some time has passed, it also moves a millisecond every `stepsPerMillisecond`.
 */
export class SteppedSandbox {
  #clock = EPOCH;

  constructor(options, stepsPerMillisecond = Infinity) {
    const now = () => this.#clock + Math.floor((this.box?.steps ?? 0) / stepsPerMillisecond);
    this.options = { ...options, now };
    this.box = new Sandbox({ ...this.options, seed: 1 });
  }

  get usage() {
    return this.box.usage;
  }

  /** Runs what only sets the scene, in one piece. */
  runSync(source) {
    return this.box.runSync(source);
  }

  run(source, options) {
    this.box.start(source, options);
    for (;;) {
      const state = this.advance();
      if (state.status === "done") return state.value;
      if (state.status === "waiting") {
        if (state.wakeAt === undefined) throw new Error("The script waits for an answer that nothing will give");
        this.#clock = state.wakeAt;
      }
    }
  }

  advance() {
    return this.box.advance();
  }
}

/** Also stops every few steps, takes a snapshot, and goes on in a new sandbox restored from it. */
export class SlicedSandbox extends SteppedSandbox {
  #slice = FIRST_SLICE;

  run(source, options) {
    this.#slice = FIRST_SLICE;
    return super.run(source, options);
  }

  advance() {
    this.box = Sandbox.restore(this.box.snapshot(), this.options);
    const steps = Math.floor(this.#slice);
    this.#slice *= SLICE_GROWTH;
    return this.box.advance({ steps });
  }
}
