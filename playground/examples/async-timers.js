// Output appears as it comes.
// Waiting does not count against the time limit.

const sleep = (milliseconds) =>
  new Promise((wake) => setTimeout(wake, milliseconds));

async function cook(dish, minutes) {
  console.log(`${dish}: started`);
  await sleep(minutes * 100);
  console.log(`${dish}: ready`);
  return { dish, minutes };
}

const dinner = await Promise.all([
  cook("rice", 15),
  cook("beans", 8),
  cook("salad", 3),
]);
console.table(dinner);
