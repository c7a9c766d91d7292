/** Finds what has been changed in a record, and makes the same changes to a newer one. */

/** Lists of text, such as groups, doors and days, are sets: their order means nothing. */
function isSet(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((each) => typeof each === "string");
}

function comparable(value: unknown): string {
  return JSON.stringify(isSet(value) ? [...new Set(value)].sort() : value);
}

export function changesTo<R extends object>(before: R, after: Partial<R>): Partial<R> {
  const changed = Object.entries(after).filter(
    ([name, value]) => comparable(value) !== comparable(before[name as keyof R]),
  );
  return Object.fromEntries(changed) as Partial<R>;
}

/** `changes` were made to `before`. A set gets only the additions and removals among them. */
export function applied<R extends object>(changes: Partial<R>, before: R, latest: R): R {
  const fields = Object.entries(changes).map(([name, value]) => {
    const old = before[name as keyof R];
    const newest = latest[name as keyof R];
    if (!(isSet(value) && isSet(old) && isSet(newest))) return [name, value];
    const added = value.filter((each) => !old.includes(each));
    const kept = newest.filter((each) => value.includes(each) || !old.includes(each));
    return [name, [...new Set([...kept, ...added])]];
  });
  return { ...latest, ...Object.fromEntries(fields) };
}
