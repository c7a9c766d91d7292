/**
 * Finds what a user has changed in a record, and makes the same changes to a newer version of it.
 * `RecordDialog` uses this three-way merge when two people edit one record at the same time.
 *
 * Lists of strings, such as groups, doors and days, are treated as sets: their order means nothing.
 */

function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

function comparisonKey(value: unknown): string {
  return JSON.stringify(isStringList(value) ? [...new Set(value)].sort() : value);
}

/** Returns the fields of `after` that have another value in `before`. */
export function changedFields<R extends object>(before: R, after: Partial<R>): Partial<R> {
  const changed = Object.entries(after).filter(
    ([name, value]) => comparisonKey(value) !== comparisonKey(before[name as keyof R]),
  );
  return Object.fromEntries(changed) as Partial<R>;
}

/** Returns `latest` with the `changes` that the user made to the older version `base`. */
export function rebaseChanges<R extends object>(changes: Partial<R>, base: R, latest: R): R {
  const fields = Object.entries(changes).map(([name, value]) => [
    name,
    rebaseValue(value, base[name as keyof R], latest[name as keyof R]),
  ]);
  return { ...latest, ...Object.fromEntries(fields) };
}

/** A set gets only the user's additions and removals. For any other field, the edit wins. */
function rebaseValue(edited: unknown, base: unknown, latest: unknown): unknown {
  if (!isStringList(edited) || !isStringList(base) || !isStringList(latest)) return edited;
  const added = edited.filter((item) => !base.includes(item));
  const removed = base.filter((item) => !edited.includes(item));
  const kept = latest.filter((item) => !removed.includes(item));
  return [...new Set([...kept, ...added])];
}
