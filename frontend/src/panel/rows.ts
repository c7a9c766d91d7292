/** Loosely typed rows, for reports and other lists that the panel puts in tables and CSV files. */

export type Cell = string | number | boolean | null | undefined;

/** A row's cells by the name of their column. */
export type Row = Record<string, Cell>;
