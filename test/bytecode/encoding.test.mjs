import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Op } from "../../src/bytecode/opcodes.ts";
import { ByteReader } from "../../src/bytecode/stored/byte-reader.ts";
import { ByteWriter } from "../../src/bytecode/stored/byte-writer.ts";
import { CodeReader } from "../../src/bytecode/stored/code-reader.ts";
import { CodeWriter, encodeCode } from "../../src/bytecode/stored/code-writer.ts";
import { seal, unseal } from "../../src/bytecode/stored/envelope.ts";
import { readPrimitive, writePrimitive } from "../../src/bytecode/stored/primitives.ts";
import { builderOf, sampleCode } from "./sample-code.mjs";

test("primitives come back as they were, lone surrogates and repeats included", () => {
  const unit = fc.oneof(fc.nat(0xffff), fc.constantFrom(0x61, 0xe9, 0xfeff, 0xd83d, 0xde00)).map(String.fromCharCode);
  const text = fc.oneof(fc.string(), fc.string({ unit }), fc.string({ unit, minLength: 250, maxLength: 5000 }));
  const primitive = fc.oneof(text, fc.double(), fc.integer(), fc.bigInt(), fc.constantFrom(null, undefined, true, -0));
  const roundTrip = (some) => {
    const values = [...some, ...some];
    const writer = new ByteWriter();
    for (const value of values) writePrimitive(writer, value);
    const reader = new ByteReader(writer.finish());
    expect(values.map(() => readPrimitive(reader, reader.byte()))).toEqual(values);
    reader.finish();
  };
  fc.assert(fc.property(fc.array(primitive), roundTrip), { seed: 1 });
});

test("a function comes back as it was, and is written once", () => {
  const code = sampleCode();
  const writer = new ByteWriter();
  const codes = new CodeWriter(writer);
  for (const each of [code.functions[0], code, code]) codes.write(each);
  expect(writer.finish().length).toBe(encodeCode(code).length + 4);
  const reader = new CodeReader(new ByteReader(writer.finish()));
  const [inner, outer, again] = [reader.read(), reader.read(), reader.read()];
  expect(outer).toEqual(code);
  expect(again).toBe(outer);
  expect(outer.functions[0]).toBe(inner);
});

test("shared functions cannot make a small file into a huge tree", () => {
  let code = builderOf("leaf").finish();
  for (let level = 0; level < 40; level++) {
    const builder = builderOf("twice");
    for (const index of [builder.nest(code), builder.nest(code)]) builder.emit(Op.Closure, 4, 3, index);
    code = builder.finish();
  }
  expect(() => new CodeReader(new ByteReader(encodeCode(code))).read()).toThrow("nested too deeply");
});

const sealed = seal("program", Uint8Array.of(1, 2, 3));

test("the envelope is as docs/formats.md has it", () => {
  const start = [0x89, 0x43, 0x42, 0x43, 2, 0, 17, 0, 0, 0, 1, 2, 3];
  expect([...sealed.subarray(0, -4)]).toEqual(start);
  expect(Buffer.from(sealed).readUInt32LE(13)).toBe(crc32(Uint8Array.from(start)));
  expect([...unseal("program", sealed).body]).toEqual([1, 2, 3]);
});

test("the envelope says what is wrong", () => {
  for (let size = 0; size < sealed.length; size++) {
    expect(() => unseal("program", sealed.subarray(0, size))).toThrow("truncated");
  }
  expect(() => unseal("program", sealed.with(11, 9))).toThrow("damaged");
  expect(() => unseal("program", Uint8Array.of(...sealed, 0))).toThrow("damaged");
  expect(() => unseal("program", sealed.with(4, 200))).toThrow("newer");
  expect(() => unseal("program", Buffer.from("print 1"))).toThrow("foreign");
  expect(() => unseal("snapshot", sealed)).toThrow("a Cordon program, not a snapshot");
});
