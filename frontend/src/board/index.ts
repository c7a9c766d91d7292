/**
 * The entry point of the class board's bundle, which Home Assistant loads on every page.
 *
 * It defines the `tapgate-board` element and offers it in the dashboard's card picker. Both wait
 * for Home Assistant's own root element, because Home Assistant replaces the registry of custom
 * elements as it starts.
 */

import { translator } from "../language";
import { TEXTS } from "./texts";

/** Home Assistant's card picker reads this list from `window`. */
interface WindowWithCards {
  customCards?: object[];
}

customElements.whenDefined("home-assistant").then(async () => {
  await import("./board");
  const t = translator(TEXTS, document.documentElement.lang);
  const page = window as WindowWithCards;
  page.customCards ??= [];
  page.customCards.push({
    type: "tapgate-board",
    name: t("card"),
    description: t("about"),
    preview: false,
  });
});
