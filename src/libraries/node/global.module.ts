/** Node's old name for the global object. */

export default globalThis;
