/**
 * The icon and colours of each attendance status (a "mark", such as present or late), for the class
 * board and the panel. Each status has an icon, so that it can be told without its colour.
 */

import { css, html } from "lit";

const STATUS_ICONS: Record<string, string> = {
  present: "mdi:check-bold",
  in: "mdi:check-bold",
  late: "mdi:clock-outline",
  absent: "mdi:close-thick",
  expected: "mdi:minus",
  excused: "mdi:note-text-outline",
  visitor: "mdi:account-arrow-right",
  out: "mdi:logout",
  unknown: "mdi:help",
};

export function markIcon(status: string) {
  const icon = STATUS_ICONS[status] ?? "mdi:help";
  return html`<ha-icon icon=${icon} aria-hidden="true"></ha-icon>`;
}

/**
 * Gives an element whose class is a status the variables `--mark` (background) and `--on-mark`
 * (text). Each pair has a contrast ratio of at least 4.5, in any theme.
 */
export const markColours = css`
  .present, .in { --mark: #1b7f47; --on-mark: #fff; }
  .late { --mark: #ffc233; --on-mark: #2b1d00; }
  .absent, .unknown { --mark: #c62f2f; --on-mark: #fff; }
  .excused { --mark: #5f6b7a; --on-mark: #fff; }
  .visitor, .out { --mark: #1f66c1; --on-mark: #fff; }
  .expected { --mark: transparent; --on-mark: var(--primary-text-color); }
`;
