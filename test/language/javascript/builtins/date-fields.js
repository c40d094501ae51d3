const date = new Date(2024, 0, 31, 23, 59, 58, 7);
print(date, "|", date.toUTCString());
// expect: Wed Jan 31 2024 23:59:58 GMT+0000 (Coordinated Universal Time) | Wed, 31 Jan 2024 23:59:58 GMT
print(date.getFullYear(), date.getMonth(), date.getDate(), date.getDay(), date.getTimezoneOffset());
// expect: 2024 0 31 3 0
print(date.getHours(), date.getMinutes(), date.getSeconds(), date.getMilliseconds(), date.getYear());
// expect: 23 59 58 7 124

const changed = (name, ...args) => new Date(new Date(date)[name](...args)).toJSON();
print(changed("setMonth", 1), changed("setDate", 0), changed("setHours", 25, -1));
// expect: 2024-03-02T23:59:58.007Z 2023-12-31T23:59:58.007Z 2024-02-01T00:59:58.007Z
print(changed("setFullYear", 1900, 1, 29), changed("setMilliseconds", 1e10), changed("setSeconds"));
// expect: 1900-03-01T23:59:58.007Z 2024-05-26T17:46:38.000Z null
print(new Date(99, 0).toJSON(), new Date(Date.UTC(-1, 11, 31)).toJSON(), new Date(-1).toJSON());
// expect: 1999-01-01T00:00:00.000Z -000001-12-31T00:00:00.000Z 1969-12-31T23:59:59.999Z
print(new Date(8.64e15).toJSON(), new Date(-8.64e15).toJSON(), new Date(8.64e15 + 1).toJSON());
// expect: +275760-09-13T00:00:00.000Z -271821-04-20T00:00:00.000Z null

const invalid = new Date(NaN);
print(invalid, invalid.getDay(), invalid.setHours(1), invalid.setFullYear(2000));
// expect: Sat Jan 01 2000 00:00:00 GMT+0000 (Coordinated Universal Time) NaN NaN 946684800000
print(date - new Date(2024, 0, 31), date > invalid, typeof (date + 1), JSON.stringify({ date }));
// expect: 86398007 true string {"date":"2024-01-31T23:59:58.007Z"}

// The getters of one date follow each change of it.
date.setDate(date.getDate() + 29);
print(date.getMonth(), date.getDate(), date.setTime(-1), date.getFullYear(), date.getUTCDate(), date.getDay());
// expect: 1 29 -1 1969 31 3

print(new Date(5) - Object.assign(new Date(0), { valueOf: () => 2 }), new Date(-1e14).toISOString()); // expect: 3 -001199-02-15T14:13:20.000Z
