/** Every limit is on, and is high enough for the largest benchmark. */
export const limits = { steps: 1e13, time: 170_000, memory: 2 ** 30 };
