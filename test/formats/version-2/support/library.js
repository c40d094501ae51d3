// The one module of a library of the host's.
exports.whenIdle = (callback) => {
  let isDone = false;
  require("cordon:library").setRunHooks(() => {
    if (!isDone) callback();
    isDone = true;
  });
};
exports.write = (text) => require("cordon:library").writeOutput("log", text);
