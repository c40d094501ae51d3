/** Makes decisions from a list of random numbers. Zeros choose the first option, so a smaller list gives a simpler result. */
export function choicesFrom(numbers) {
  let used = 0;
  const below = (count) => (numbers[used++] ?? 0) % count;
  const pick = (options) => options[below(options.length)];
  return {
    below,
    pick,
    oneOf: (...forms) => pick(forms)(),
    some: (most, form, glue) => Array.from({ length: below(most + 1) }, form).join(glue),
  };
}
