/** The run can stop on entry to it, as to any function. */
export function safepoint(): void {}
