const message = (run) => {
  try {
    run();
  } catch (error) {
    return error.message;
  }
};
const user = { profile: {}, list: [{}] };

print(message(() => user.profile.greet())); // expect: user.profile.greet is not a function
print(message(() => user.list[0].greet())); // expect: user.list[0].greet is not a function
print(message(() => user())); // expect: user is not a function
print(message(() => new Map().missing())); // expect: (intermediate value).missing is not a function
print(message(() => new globalThis.Error("no").message.missing())); // expect: (intermediate value).message.missing is not a function
print(message(() => (new Map).missing())); // expect: (intermediate value).missing is not a function
print(message(() => new Map()())); // expect: (intermediate value) is not a function
print(message(() => (user.address ?? user).greet())); // expect: (intermediate value).greet is not a function
print(message(() => "text".missing())); // expect: (intermediate value).missing is not a function
print(message(() => [1].missing())); // expect: [1].missing is not a function
print(message(() => new user.profile())); // expect: user.profile is not a constructor
print(message(() => new (() => {})())); // expect: function (anonymous) is not a constructor
print(message(() => user.address.street)); // expect: Cannot read properties of undefined (reading 'street')
print(message(() => { user.address.street = 1; })); // expect: Cannot set properties of undefined (setting 'street')
print(message(() => class extends user {})); // expect: Class extends value #<Object> is not a constructor or null
print(message(() => { for (const item of 5); })); // expect: 5 is not iterable
print(message(() => { for (const item of user.items); })); // expect: user.items is not iterable
print(message(() => Math.max(...user.scores))); // expect: user.scores is not iterable
print(message(() => { const [first] = user; })); // expect: user is not iterable
print(message(() => { const {} = null; })); // expect: Cannot destructure 'null' as it is null
print(message(() => { "use strict"; undeclared = 1; })); // expect: undeclared is not defined
print(message(() => eval("let x = ;"))); // expect: Unexpected token ';'
