function overridden() {
  try {
    return "try";
  } finally {
    return "finally";
  }
}
function cancelled() {
  try {
    return "first";
  } finally {
    inner: try {
      return "second";
    } finally {
      break inner;
    }
  }
}
function beforeChange() {
  let value = "before";
  try {
    return value;
  } finally {
    value = "after";
  }
}
print(overridden(), cancelled(), beforeChange()); // expect: finally first before

function everyWay() {
  const log = [];
  for (let way = 0; way < 5; way++) {
    try {
      try {
        if (way === 1) continue;
        if (way === 2) throw "thrown";
        if (way === 3) break;
      } finally {
        log.push(`inner ${way}`);
      }
      log.push("fell");
    } catch (error) {
      log.push(error);
    } finally {
      log.push("outer");
    }
  }
  return log.join();
}
print(everyWay()); // expect: inner 0,fell,outer,inner 1,outer,inner 2,thrown,outer,inner 3,outer

function dense(value) {
  let path = "";
  switch (value) {
    case -1: path += "a";
    case 0: path += "b"; break;
    default: path += "c";
    case 2: path += "d"; break;
    case 3: return "e";
  }
  return path;
}
print([-1, 0, -0, 1, 2, 3, 2.5, "2", NaN].map(dense).join()); // expect: ab,b,b,cd,d,e,cd,cd,cd
