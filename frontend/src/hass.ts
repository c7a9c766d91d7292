/** The little of Home Assistant's frontend that is used here. */

export type Unsubscribe = () => Promise<void>;

export interface Connection {
  sendMessagePromise<T>(message: object): Promise<T>;
  subscribeMessage<T>(
    listener: (message: T) => void,
    message: object,
    options?: { resubscribe: boolean },
  ): Promise<Unsubscribe>;
}

export interface Hass {
  connection: Connection;
  connected: boolean;
  language: string;
  locale: { time_format: string };
  config: { time_zone: string };
  themes: { darkMode: boolean };
  entities: Record<string, { entity_id: string; platform?: string; translation_key?: string }>;
}

/** `hass` is a new object whenever any entity changes. Only this much of it shows on a page. */
export function looksTheSame(one: Hass | undefined, other: Hass): boolean {
  return (
    one?.language === other.language &&
    one.connected === other.connected &&
    one.locale === other.locale &&
    one.themes.darkMode === other.themes.darkMode
  );
}

/** What a promise of the connection fails with. */
export function messageOf(error: unknown): string {
  return (error as { message?: string } | undefined)?.message ?? String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}
