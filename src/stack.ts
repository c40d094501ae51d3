export { Context, type PanicHandler, type StackFunction, type TypeName } from "./sandbox/stack/context.ts";
