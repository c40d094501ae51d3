// Parses dates, moves them about and formats them.

function describe(_, i) {
  const day = String(1 + (i % 28)).padStart(2, "0");
  const start = library.utc(`2024-0${1 + (i % 9)}-${day}T08:30:00Z`);
  const due = library.utc(`${day}/11/2025 17:00`, "DD/MM/YYYY HH:mm").add(i, "days").endOf("isoWeek");
  return `${start.format("dddd, MMMM Do YYYY, h:mm a")} ${due.diff(start, "weeks")} ${due.from(start)} ${due.toISOString()}`;
}

function main() {
  const lines = Array.from({ length: 100 }, describe);
  return `${lines.join("").length} ${lines[77]}`;
}
// expect: 7234 Saturday, June 22nd 2024, 8:30 am 85 in 2 years 2026-02-08T23:59:59.999Z
