exports.next = ((n) => () => ++n)(0);
