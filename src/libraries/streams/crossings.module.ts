/** The guest's half of how a stream crosses the border. The host's is src/sandbox/marshal/web-classes.ts. */

async function* chunksOf(reader: ReadableStreamDefaultReader): AsyncGenerator<unknown> {
  for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
}

export const ReadableStreamCrossing = {
  /** A generator could not be left while it waits for a chunk, so canceling goes around it. */
  pack(stream: ReadableStream) {
    const reader = stream.getReader();
    return { chunks: chunksOf(reader), cancel: (reason: unknown) => reader.cancel(reason) };
  },

  unpack: (chunks: Required<AsyncIterator<unknown>>) =>
    new ReadableStream(
      {
        async pull(controller) {
          const { done, value } = await chunks.next();
          if (done) controller.close();
          else controller.enqueue(value);
        },
        cancel: async (reason) => void (await chunks.return(reason)),
      },
      { highWaterMark: 0 },
    ),
};
