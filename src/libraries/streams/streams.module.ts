/** https://streams.spec.whatwg.org/, from web-streams-polyfill. This adds printing and transfers, which read its fields. */

import * as streams from "web-streams-polyfill";
import { defineInterface } from "../services.ts";
import { type Any, defineHidden, INSPECT, type Inspecting, show, TRANSFER } from "../webidl.ts";

export {
  ByteLengthQueuingStrategy,
  CountQueuingStrategy,
  ReadableByteStreamController,
  ReadableStream,
  ReadableStreamBYOBReader,
  ReadableStreamBYOBRequest,
  ReadableStreamDefaultController,
  ReadableStreamDefaultReader,
  TransformStream,
  TransformStreamDefaultController,
  WritableStream,
  WritableStreamDefaultController,
  WritableStreamDefaultWriter,
} from "web-streams-polyfill";

/** Whether it has been read from or canceled. */
export const isDisturbed = (stream: Any): boolean => stream._disturbed === true;

function adapt(maker: Any, fields: (object: Any) => object = () => ({})): void {
  defineInterface(maker);
  defineHidden(maker.prototype, INSPECT, function (this: object, ...how: Inspecting) {
    return show(this, fields(this), how);
  });
}

const strategy = ({ highWaterMark }: Any) => ({ highWaterMark });
const reader = (object: Any) => ({
  stream: object._ownerReadableStream,
  readRequests: (object._readRequests ?? object._readIntoRequests).length,
  close: object.closed,
});

adapt(streams.ByteLengthQueuingStrategy, strategy);
adapt(streams.CountQueuingStrategy, strategy);
adapt(streams.ReadableByteStreamController);
adapt(streams.ReadableStream, (stream) => ({
  locked: stream.locked,
  state: stream._state,
  supportsBYOB: stream._readableStreamController instanceof streams.ReadableByteStreamController,
}));
adapt(streams.ReadableStreamBYOBReader, reader);
adapt(streams.ReadableStreamBYOBRequest, ({ view }) => ({ view }));
adapt(streams.ReadableStreamDefaultController);
adapt(streams.ReadableStreamDefaultReader, reader);
adapt(streams.TransformStream, ({ readable, writable, _backpressure }) => ({
  readable,
  writable,
  backpressure: _backpressure,
}));
adapt(streams.TransformStreamDefaultController);
adapt(streams.WritableStream, ({ locked, _state }) => ({ locked, state: _state }));
adapt(streams.WritableStreamDefaultController);
adapt(streams.WritableStreamDefaultWriter, ({ _ownerWritableStream, closed, ready, desiredSize }) => ({
  stream: _ownerWritableStream,
  close: closed,
  ready,
  desiredSize,
}));

type Transfer = [heir: object, commit: () => void] | undefined;

/** A transferred stream is a pipe to the original that clones each chunk. */
const cloningPipe = () =>
  new streams.TransformStream({ transform: (chunk, controller) => controller.enqueue(structuredClone(chunk)) });

function connect(source: streams.ReadableStream, destination: streams.WritableStream): void {
  if (source.locked || destination.locked) throw new DOMException("A stream is transferred twice", "DataCloneError");
  // A failure reaches both ends of the pipe.
  source.pipeTo(destination).catch(() => {});
}

function transferReadable(stream: streams.ReadableStream): Transfer {
  const { readable, writable } = cloningPipe();
  return stream.locked ? undefined : [readable, () => connect(stream, writable)];
}

function transferWritable(stream: streams.WritableStream): Transfer {
  const { readable, writable } = cloningPipe();
  return stream.locked ? undefined : [writable, () => connect(readable, stream)];
}

function transferBoth(stream: streams.TransformStream): Transfer {
  const [readable, writable] = [transferReadable(stream.readable), transferWritable(stream.writable)];
  if (readable === undefined || writable === undefined) return undefined;
  const heir = Object.assign(new streams.TransformStream(), { _readable: readable[0], _writable: writable[0] });
  const commit = (): void => {
    readable[1]();
    writable[1]();
  };
  return [heir, commit];
}

function makeTransferable(maker: Any, transfer: (stream: Any) => Transfer): void {
  defineHidden(maker.prototype, TRANSFER, function (this: object) {
    return transfer(this);
  });
}

makeTransferable(streams.ReadableStream, transferReadable);
makeTransferable(streams.WritableStream, transferWritable);
makeTransferable(streams.TransformStream, transferBoth);
