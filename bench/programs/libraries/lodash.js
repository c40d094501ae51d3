// Groups, sorts, merges and compares a list of employees.

const _ = library;

const makeEmployee = (id) => ({
  id,
  name: _.startCase(`employee_number_${id}`),
  team: { name: `team-${id % 12}`, floor: id % 4 },
  salary: 3000 + ((id * 7919) % 4000),
  skills: _.take(_.drop(["js", "sql", "go", "css", "ops", "ux"], id % 5), 3),
});

function main() {
  const staff = _.times(300, makeEmployee);
  const teams = _(staff)
    .groupBy("team.name")
    .mapValues((members) => ({ pay: _.sumBy(members, "salary"), skills: _.uniq(_.flatMap(members, "skills")) }))
    .value();
  const raised = _.cloneDeep(staff).map((person) => _.merge(person, person.id % 3 ? {} : { team: { floor: 9 } }));
  const moved = _.filter(raised, (person, i) => !_.isEqual(person, staff[i]));
  const best = _.orderBy(staff, ["team.floor", "salary"], ["asc", "desc"]).map((person) =>
    _.pick(person, "id", "name"),
  );
  const line = _.template("<%= id %>:<%- name %>");
  return `${teams["team-5"].pay} ${moved.length} ${_.chunk(best, 7).map((chunk) => line(chunk[0]))[3]}`;
}
// expect: 125275 100 64:Employee Number 64
