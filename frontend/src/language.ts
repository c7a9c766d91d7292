/**
 * Localisation for the panel and the class board: texts in English and Simplified Chinese, and
 * dates and times in the bridge's time zone, which need not be the browser's.
 */

import type { Hass } from "./hass";

export type Texts<Key extends string> = Record<Key, readonly [english: string, chinese: string]>;

/** Returns the text for a key, with each `{placeholder}` replaced from `values`. */
export type Translate<Key extends string> = (
  key: Key,
  values?: Record<string, string | number>,
) => string;

/** A point in time, as an ISO 8601 string or in milliseconds since the epoch. */
type Instant = string | number;

const ENGLISH_COLUMN = 0;
const CHINESE_COLUMN = 1;
/** By the time format in the user's profile. With any other, the language decides. */
const HOUR_CYCLES: Record<string, "h12" | "h23"> = { "12": "h12", "24": "h23" };
/** Swedish writes dates and times in the order of ISO 8601. */
const ISO_ORDER_LOCALE = "sv-SE";

/** Makes the translation function for a language. All but Simplified Chinese get English. */
export function translator<Key extends string>(
  texts: Texts<Key>,
  language: string,
): Translate<Key> {
  const column = language === "zh-Hans" ? CHINESE_COLUMN : ENGLISH_COLUMN;
  return (key, values = {}) => {
    const text = texts[key]?.[column] ?? key;
    return text.replace(/{(\w+)}/g, (_, name) => String(values[name] ?? ""));
  };
}

/** Formats dates and times in the user's language and in one time zone. */
export class TimeFormatter {
  private readonly cachedFormats = new Map<string, Intl.DateTimeFormat>();
  private readonly timeZone: string;

  /** Without a `timeZone`, Home Assistant's is used. */
  constructor(
    private readonly hass: Hass,
    timeZone: string | null,
  ) {
    this.timeZone = timeZone ?? hass.config.time_zone;
  }

  /** Formats as 08:00 or 8:00 am, whichever the user prefers. */
  time(instant: Instant, withSeconds = false): string {
    const hourCycle = HOUR_CYCLES[this.hass.locale.time_format];
    const second = withSeconds ? "2-digit" : undefined;
    return this.format(instant, { hour: "numeric", minute: "2-digit", second, hourCycle });
  }

  /** Formats as Monday 21 December. */
  longDay(instant: Instant): string {
    return this.format(instant, { weekday: "long", day: "numeric", month: "long" });
  }

  /** Formats as 2026-12-21. */
  isoDate(instant: Instant): string {
    return this.timestamp(instant).slice(0, "YYYY-MM-DD".length);
  }

  /** Formats as 2026-12-21 08:00:00, which a spreadsheet can read. */
  timestamp(instant: Instant): string {
    return this.format(instant, { dateStyle: "short", timeStyle: "medium" }, ISO_ORDER_LOCALE);
  }

  /** Formats a date like 2026-12-21 as Mon 21 Dec. A date has no time zone, so none shifts it. */
  shortDay(date: string): string {
    const options = { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" } as const;
    return this.format(date, options);
  }

  private format(
    instant: Instant,
    options: Intl.DateTimeFormatOptions,
    language = this.hass.language,
  ): string {
    const key = JSON.stringify(options);
    let format = this.cachedFormats.get(key);
    if (!format) {
      format = new Intl.DateTimeFormat(language, { timeZone: this.timeZone, ...options });
      this.cachedFormats.set(key, format);
    }
    return format.format(new Date(instant));
  }
}
