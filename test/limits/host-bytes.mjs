/** What the host holds after a full collection. It needs `--expose-gc`. */
export function hostBytes() {
  gc();
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
