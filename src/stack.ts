export { Context, type PanicHandler, type StackFunction, type TypeName } from "./stack-api/context.ts";
