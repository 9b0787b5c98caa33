// The difference between two texts, word by word.

/** @typedef {{kind: "same" | "removed" | "added", items: string[]}} Run */

// Comparing takes time and memory for each pair of items. Past this, all between the common ends counts as replaced.
const MOST_PAIRS = 9_000_000;
const WORDS = new Intl.Segmenter(undefined, { granularity: "word" });

/**
 * Compares the lines, and then the words of those that differ.
 * @param {string[]} before @param {string[]} after
 * @returns {({same: string[]} | {words: Run[]})[]}
 */
export function diffLines(before, after) {
  const runs = diff(before, after);
  return runs.flatMap(
    /** @returns {ReturnType<typeof diffLines>} */ (run, index) => {
      if (run.kind === "same") return [{ same: run.items }];
      const [previous, next] = [runs[index - 1], runs[index + 1]];
      if (run.kind === "removed" && next?.kind === "added") return [];
      if (run.kind === "added" && previous?.kind === "removed") {
        return [{ words: diff(wordsOf(previous.items), wordsOf(run.items)) }];
      }
      return [{ words: [{ kind: run.kind, items: [run.items.join("\n")] }] }];
    },
  );
}

/**
 * Keeps a longest common subsequence. Between two kept runs, what was removed comes before what was added.
 * @param {string[]} before @param {string[]} after
 * @returns {Run[]}
 */
export function diff(before, after) {
  /** @type {Run[]} */
  const runs = [];
  const add = (/** @type {Run["kind"]} */ kind, /** @type {string[]} */ items) => {
    const last = runs.at(-1);
    if (last?.kind === kind) last.items.push(...items);
    else if (items.length) runs.push({ kind, items });
  };
  let [nextOld, nextNew] = [0, 0];
  for (const [inOld, inNew] of [...commonPlaces(before, after), [before.length, after.length]]) {
    add("removed", before.slice(nextOld, inOld));
    add("added", after.slice(nextNew, inNew));
    add("same", before.slice(inOld, inOld + 1));
    [nextOld, nextNew] = [inOld + 1, inNew + 1];
  }
  return runs;
}

/**
 * The index in each list of every item that is kept, in order.
 * @param {string[]} before @param {string[]} after
 */
function* commonPlaces(before, after) {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  for (; head < shorter && before[head] === after[head]; head++) yield [head, head];
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const [old, now] = [before.slice(head, before.length - tail), after.slice(head, after.length - tail)];
  if (old.length * now.length <= MOST_PAIRS) {
    for (const [inOld, inNew] of longestCommon(old, now)) yield [head + inOld, head + inNew];
  }
  for (; tail > 0; tail--) yield [before.length - tail, after.length - tail];
}

/** @param {string[]} old @param {string[]} now */
function* longestCommon(old, now) {
  // At row i and column j: how many items `old` from i on and `now` from j on have in common.
  const width = now.length + 1;
  const common = new Uint16Array((old.length + 1) * width);
  for (let i = old.length - 1; i >= 0; i--) {
    for (let j = now.length - 1; j >= 0; j--) {
      const at = i * width + j;
      common[at] = old[i] === now[j] ? common[at + width + 1] + 1 : Math.max(common[at + width], common[at + 1]);
    }
  }
  for (let i = 0, j = 0; i < old.length && j < now.length; ) {
    if (old[i] === now[j]) yield [i++, j++];
    else if (common[(i + 1) * width + j] >= common[i * width + j + 1]) i++;
    else j++;
  }
}

/** @param {string[]} lines */
const wordsOf = (lines) => Array.from(WORDS.segment(lines.join("\n")), ({ segment }) => segment);
