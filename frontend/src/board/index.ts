/** Loaded on every page. Home Assistant replaces the registry of elements as it starts. */

import { TEXTS } from "./texts";

interface CardList {
  customCards?: object[];
}

customElements.whenDefined("home-assistant").then(async () => {
  await import("./board");
  const column = document.documentElement.lang === "zh-Hans" ? 1 : 0;
  const page = window as CardList;
  page.customCards ??= [];
  page.customCards.push({
    type: "tapgate-board",
    name: TEXTS.card[column],
    description: TEXTS.about[column],
    preview: false,
  });
});
