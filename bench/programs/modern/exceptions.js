// Imports records of which a third are bad: error classes, causes, rethrowing through several calls, and finally.

class FieldError extends Error {
  constructor(field, problem) {
    super(`${field} ${problem}`);
    this.name = "FieldError";
    this.field = field;
  }
}

class ImportError extends Error {}

function wholeNumber(record, field, most) {
  const value = record[field];
  if (!Number.isInteger(value)) throw new FieldError(field, "is not a whole number");
  if (value > most) throw new RangeError(`${field} is above ${most}`);
  return value;
}

const validate = (record) => ({
  age: wholeNumber(record, "age", 120),
  children: wholeNumber(record, "children", 20),
  city: record.address.city.toUpperCase(),
});

function inTransaction(log, work) {
  log.open++;
  try {
    return work();
  } catch (cause) {
    log.undone++;
    if (cause instanceof FieldError) throw cause;
    throw new ImportError("The record was refused", { cause });
  } finally {
    log.open--;
  }
}

const makeRecord = (i) => ({
  age: i % 7 === 0 ? "unknown" : i % 131,
  children: i % 4,
  address: i % 9 === 0 ? undefined : { city: "Utrecht" },
});

function main() {
  const log = { open: 0, undone: 0 };
  const counts = { FieldError: 0, RangeError: 0, TypeError: 0 };
  let years = 0;
  for (let i = 0; i < 9000; i++) {
    try {
      years += inTransaction(log, () => validate(makeRecord(i))).age;
    } catch (error) {
      counts[(error.cause ?? error).name]++;
    }
  }
  return `${years} ${log.open} ${log.undone} ${Object.values(counts)}`;
}
// expect: 379339 0 2662 1286,583,793
