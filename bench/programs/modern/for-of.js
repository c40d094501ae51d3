// Marks and attendance in a school: for…of over arrays, entries, strings, keys and an iterable of its own.

class Term {
  constructor(firstDay, lastDay) {
    this.firstDay = firstDay;
    this.lastDay = lastDay;
  }

  [Symbol.iterator]() {
    let day = this.firstDay;
    return {
      next: () => {
        if (day % 7 === 5) day += 2;
        return day > this.lastDay ? { done: true, value: undefined } : { done: false, value: day++ };
      },
    };
  }
}

const WEIGHTS = { maths: 3, physics: 2, history: 2, music: 1 };
const term = new Term(0, 90);

function makePupil(number) {
  const marks = {};
  for (const subject of Object.keys(WEIGHTS)) {
    marks[subject] = [];
    for (const test of [1, 2, 3, 4, 5, 6, 7, 8]) marks[subject].push(1 + ((number * test + subject.length) % 10));
  }
  let attendance = "";
  for (const day of term) attendance += (day * number) % 23 === 1 ? "A" : "p";
  return { marks, attendance };
}

function main() {
  const pupils = Array.from({ length: 500 }, (_, number) => makePupil(number));
  let [points, absences, failing] = [0, 0, 0];
  for (const [rank, { marks, attendance }] of pupils.entries()) {
    for (const [subject, list] of Object.entries(marks)) {
      for (const mark of list) points += mark * WEIGHTS[subject];
      for (const mark of list) {
        if (mark > 1) continue;
        failing += rank;
        break;
      }
    }
    for (const letter of attendance) if (letter === "A") absences++;
  }
  return `${points} ${absences} ${failing}`;
}
// expect: 180000 1347 199800
