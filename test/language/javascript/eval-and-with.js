function adds() {
  eval("var added = 1; function made() { return added + 1 }");
  return [added, made(), delete added, typeof added].join();
}
print(adds()); // expect: 1,2,true,undefined

function strict() {
  "use strict";
  eval("var inside = 1");
  return typeof inside;
}
print(strict()); // expect: undefined

function sees(parameter) {
  let block = "outer";
  {
    let block = "inner";
    return (() => eval("[parameter, block, this.name, arguments.length, eval('new.target')].join()"))();
  }
}
print(sees.call({ name: "self" }, "given", 2)); // expect: given,inner,self,2,

function clashes() {
  let taken;
  try {
    eval("var taken");
  } catch (error) {
    return error.message;
  }
}
print(clashes()); // expect: Identifier 'taken' has already been declared

var where = "global";
print((function () { var where = "local"; return [eval("where"), (0, eval)("where"), Function("return where")()].join(); })()); // expect: local,global,global

class Secret extends Array {
  #hidden = 7;
  constructor() {
    eval("super(1, 2)");
  }
  peek() {
    return eval("this.#hidden + super.join('')");
  }
}
print(new Secret().peek()); // expect: 712

print(eval("1; if (false) 2;"), eval("1; var x = 2"), eval("do { 3; break } while (0)"), eval("try { 4 } finally { 5 }")); // expect: undefined 1 3 4

const scope = { visible: 1, hidden: 2, self() { return this === scope; }, [Symbol.unscopables]: { hidden: true } };
var hidden = "outside";
with (scope) {
  var visible = 10;
  print(hidden, self(), (() => visible)()); // expect: outside true 10
}
print(scope.visible, visible); // expect: 10 undefined
