// A long array that is shifted changes its representation. No script may notice.
const filled = () => {
  const array = new Array(9000).fill(0);
  array[0] = "first";
  array[1] = "second";
  array[8999] = "last";
  array.shift();
  return array;
};
let queue = filled();
print(queue.length, queue[0], queue.at(-1), Array.isArray(queue), 8998 in queue, 8999 in queue); // expect: 8999 second last true true false
print(queue.push("more"), queue.unshift("front"), queue.shift(), queue.pop()); // expect: 9000 9001 front more
queue.label = "named";
queue[1] = "written";
print(queue.slice(0, 3).join(), queue.label, queue.length); // expect: second,written,0 named 8999

queue = filled();
queue.length = 2;
print(JSON.stringify(queue)); // expect: ["second",0]

queue = filled();
print(delete queue[0], 0 in queue, queue.shift(), queue.indexOf("last")); // expect: true false undefined 8997
print(Object.prototype.toString.call(filled()), filled().concat(1).length); // expect: [object Array] 9000
