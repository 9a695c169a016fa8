// Has each endpoint play its part in a log, and prints what comes of it.

import fs from 'node:fs';
import * as rt from './dist/runtime/index.js';

const plans = JSON.parse(fs.readFileSync(new URL('plans.json', import.meta.url), 'utf8'));

/** By name, where a value without one is called `_1` or `_2`. */
function values({ values = {} }) {
  if (!Array.isArray(values)) {
    return values;
  }
  return Object.fromEntries(values.map((value, position) => [`_${position + 1}`, value]));
}

function withoutUnits(message) {
  const fields = Object.entries(values(message));
  return Object.fromEntries(fields.filter(([name, it]) => !name.startsWith('_') || it !== null));
}

async function play(endpoint, plan, log) {
  const codec = (it) => (it.list ? rt.list(codec(it.list)) : (endpoint[it.declared] ?? rt[it]));
  // What the types do not let a program send is its own fault.
  const fail = () => {
    throw new rt.Breach(endpoint.ROLE, '', '', []);
  };
  const isOwn = () => log[0]?.from === endpoint.ROLE;
  let state = endpoint.start({
    // The endpoint fills in what it passes on, so the log's line must be just what it sends.
    send: (_, line) =>
      rt.same(withoutUnits(rt.parseJson(line)), withoutUnits(log.shift())) || fail(),
    receive: async () => (isOwn() ? fail() : log[0] && rt.printJson(log.shift())),
  });
  for (;;) {
    const step = plan[state.constructor.name].sends.find(
      ({ label, to }) =>
        isOwn() && rt.same(to, [log[0].to].flat()) && (label === '' || label === log[0].label),
    );
    if (step) {
      const given = new Map(Object.entries(values(log[0])));
      const read = (it) => {
        const json = given.get(it.written || `_${it.position + 1}`);
        const value = json === undefined ? undefined : codec(it.codec).decode(json);
        return [it.name, value === undefined ? fail() : value];
      };
      state = await state[step.method](Object.fromEntries(step.values.map(read)));
    } else if (state.receive || state.decide) {
      state = (await (state.receive ?? state.decide).call(state)).next;
    } else {
      state.finish?.();
      return log[0] ? `blame ${log[0].from}` : state.finish ? 'ok' : 'unfinished';
    }
  }
}

const verdicts = [];
for (const line of fs.readFileSync(0, 'utf8').trimEnd().split('\n')) {
  const [id, ...log] = line.split('\t');
  const playing = play(await import(`./dist/${id}/index.js`), plans[id], log.map(rt.parseJson));
  const verdictOn = (error) =>
    ({ Breach: `blame ${error.blame}`, Closed: 'unfinished' })[error.name] ?? String(error);
  verdicts.push(await playing.catch(verdictOn));
}
console.log(verdicts.join('\n'));
