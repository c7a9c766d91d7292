/** Texts in English and Simplified Chinese, and times on the site's clock. */

import type { Hass } from "./hass";

export type Texts<Key extends string> = Record<Key, readonly [english: string, chinese: string]>;
export type Translate<Key extends string> = (
  key: Key,
  values?: Record<string, string | number>,
) => string;

export function translator<Key extends string>(
  texts: Texts<Key>,
  language: string,
): Translate<Key> {
  const column = language === "zh-Hans" ? 1 : 0;
  return (key, values = {}) =>
    (texts[key]?.[column] ?? key).replace(/{(\w+)}/g, (_, name) => String(values[name] ?? ""));
}

export class Clock {
  private readonly formats = new Map<string, Intl.DateTimeFormat>();
  private readonly zone: string;

  constructor(
    private readonly hass: Hass,
    zone: string | null,
  ) {
    this.zone = zone ?? hass.config.time_zone;
  }

  time(moment: string | number, withSeconds = false): string {
    const hourCycle = ({ "12": "h12", "24": "h23" } as const)[this.hass.locale.time_format as "12"];
    const second = withSeconds ? "2-digit" : undefined;
    return this.format(moment, { hour: "numeric", minute: "2-digit", second, hourCycle });
  }

  longDay(moment: string | number): string {
    return this.format(moment, { weekday: "long", day: "numeric", month: "long" });
  }

  /** As 2026-12-21. */
  date(moment: string | number): string {
    return this.stamp(moment).slice(0, 10);
  }

  /** As 2026-12-21 08:00:00, for a spreadsheet. */
  stamp(moment: string | number): string {
    return this.format(moment, { dateStyle: "short", timeStyle: "medium" }, "sv-SE");
  }

  /** Of a date like 2026-12-21, which is in no zone. */
  shortDay(date: string): string {
    const options = { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" } as const;
    return this.format(date, options);
  }

  private format(
    moment: string | number,
    options: Intl.DateTimeFormatOptions,
    language = this.hass.language,
  ): string {
    const key = JSON.stringify(options);
    const format =
      this.formats.get(key) ??
      new Intl.DateTimeFormat(language, { timeZone: this.zone, ...options });
    this.formats.set(key, format);
    return format.format(new Date(moment));
  }
}
