// A calendar of events: parsing and writing ISO dates, sorting by date, adding days and months, and formatting by hand.

const DAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const DAY = 86_400_000;

const two = (number) => String(number).padStart(2, "0");

const format = (date) =>
  `${DAYS[date.getUTCDay()]} ${two(date.getUTCDate())}/${two(date.getUTCMonth() + 1)}/${date.getUTCFullYear()} ` +
  `${two(date.getUTCHours())}:${two(date.getUTCMinutes())}`;

function addWorkingDays(start, count) {
  const date = new Date(start);
  for (let left = count; left > 0; ) {
    date.setUTCDate(date.getUTCDate() + 1);
    if (date.getUTCDay() % 6 !== 0) left--;
  }
  return date;
}

function main() {
  const stamps = Array.from({ length: 1200 }, (_, i) =>
    new Date(Date.UTC(2020 + (i % 6), (i * 5) % 12, 1 + ((i * 11) % 28), i % 24, (i * 7) % 60)).toISOString(),
  );
  const dates = stamps.map((stamp) => new Date(stamp)).sort((a, b) => a - b);
  const byMonth = {};
  let [length, days] = [0, 0];
  for (const date of dates) {
    const due = addWorkingDays(date, 3);
    const month = due.toISOString().slice(0, 7);
    byMonth[month] = (byMonth[month] ?? 0) + 1;
    days += (due - date) / DAY;
    length += `${format(date)} to ${due.toUTCString()}`.length;
  }
  return `${Object.keys(byMonth).length} ${days} ${length} ${format(dates[600])}`;
}
// expect: 17 4803 63600 Sun 02/04/2023 03:09
