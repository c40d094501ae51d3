const log = [];
const logged = () => log.splice(0).join();
const resource = (name, fails) => ({
  [Symbol.dispose]() {
    log.push(name);
    if (fails) throw name;
  },
});

{
  using a = resource("a"), nothing = null;
  using b = resource("b");
  log.push("body");
}
print(logged()); // expect: body,b,a

for (using each of [resource("first"), resource("second")]) log.push("round");
print(logged()); // expect: round,first,round,second

try {
  using a = resource("a", true);
  throw "body";
} catch (error) {
  print(error.name, error.error, error.suppressed, logged()); // expect: SuppressedError a body a
}

async function main() {
  await using slow = { async [Symbol.asyncDispose]() { log.push(await "slow"); } };
  await using plain = resource("plain");
  return "result";
}
main().then((result) => print(result, logged())); // expect: result plain,slow
