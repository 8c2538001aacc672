// Measures work without a clock, by counting calls to the built-in methods that any pass over a collection uses.
const COUNTED = [
  [Map.prototype, 'get'],
  [Map.prototype, 'set'],
  [Set.prototype, 'has'],
  [String.prototype, 'toLowerCase'],
];

/** Runs the work, and gives the number of look-ups and text comparisons in the whole process meanwhile. */
async function countWork(work) {
  let count = 0;
  const originals = COUNTED.map(([prototype, name]) => prototype[name]);
  COUNTED.forEach(([prototype, name], index) => {
    prototype[name] = function (...args) {
      count++;
      return Reflect.apply(originals[index], this, args);
    };
  });
  try {
    await work();
  } finally {
    COUNTED.forEach(([prototype, name], index) => (prototype[name] = originals[index]));
  }
  return count;
}

module.exports = { countWork };
