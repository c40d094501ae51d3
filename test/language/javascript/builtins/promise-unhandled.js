// A rejection may find its handler as late as a timer. One that never does fails the run.
const handledLate = Promise.reject(new Error("handled"));
setTimeout(() => handledLate.catch(({ message }) => print(message))); // expect: handled
(async () => {
  await null;
  throw new RangeError("forgotten"); // error: RangeError: forgotten
})();
void 0;
