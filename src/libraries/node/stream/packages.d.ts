declare module "readable-stream/lib/stream.js";
