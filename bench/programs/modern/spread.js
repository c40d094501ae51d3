// A store of immutable state: object and array spread, rest parameters and spread calls.

const reducers = {
  add: (state, { id, title }) => ({ ...state, tasks: [...state.tasks, { id, title, done: false, tags: [] }] }),
  finish: (state, { index }) => replace(state, index, { done: true }),
  tag: (state, { index, tags }) => replace(state, index, { tags: [...tags, ...state.tasks[index].tags].slice(0, 4) }),
  archive({ tasks: [oldest, ...tasks], ...others }) {
    return { ...others, tasks, archived: others.archived + oldest.tags.length + (oldest.done ? 10 : 0) };
  },
  configure: (state, { type, ...changes }) => ({ ...state, settings: { ...state.settings, ...changes, last: type } }),
};

function replace(state, index, changes) {
  const { tasks } = state;
  return { ...state, tasks: [...tasks.slice(0, index), { ...tasks[index], ...changes }, ...tasks.slice(index + 1)] };
}

const counted =
  (reducer) =>
  (...args) => {
    const next = reducer(...args);
    return { ...next, version: next.version + 1 };
  };

const reduce = counted((state, action) => reducers[action.type](state, action));

function dispatch(state, ...actions) {
  return actions.reduce((current, action) => reduce(current, action), state);
}

function main() {
  let state = { tasks: [], archived: 0, version: 0, settings: { theme: "light", size: 12 } };
  let mostTags = 0;
  for (let id = 0; id < 900; id++) {
    const count = state.tasks.length + 1;
    state = dispatch(
      state,
      { type: "add", id, title: `task ${id}` },
      { type: "tag", index: (id * 7) % count, tags: ["work", `week ${id % 52}`] },
      { type: "finish", index: (id * 13) % count },
      ...(count > 20 ? [{ type: "archive" }, { type: "configure", size: id }] : []),
    );
    mostTags += Math.max(...state.tasks.map((task) => task.tags.length));
  }
  return `${state.version} ${state.archived} ${state.settings.size} ${mostTags}`;
}
// expect: 4460 3132 899 1858
