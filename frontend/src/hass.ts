/**
 * Types and helpers for `hass`, the object through which Home Assistant's frontend gives a panel or
 * a card its websocket connection and the user's settings. Only the parts in use are declared.
 */

export type Unsubscribe = () => Promise<void>;

/** The browser's websocket connection to Home Assistant. */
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

/**
 * Tells whether two `hass` objects agree in all that shows on Tapgate's pages. Home Assistant makes
 * a new `hass` whenever any entity changes, and most of those need no render.
 */
export function rendersTheSame(previous: Hass | undefined, current: Hass): boolean {
  return (
    previous?.language === current.language &&
    previous.connected === current.connected &&
    previous.locale === current.locale &&
    previous.themes.darkMode === current.themes.darkMode
  );
}

/** Returns the message of an `Error`, or of the `{ code, message }` of a failed request. */
export function errorMessage(error: unknown): string {
  return (error as { message?: string } | undefined)?.message ?? String(error);
}

/** Returns the code of a failed request, such as "conflict". */
export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}
