/** The options of the import dialog: their form fields, and the arguments that those make. */

import { html } from "lit";
import type { BridgeClient } from "./bridge-client";
import { formText } from "./dialog";
import type { TextKey } from "./texts";
import {
  checkbox,
  inputField,
  namedOptions,
  type Option,
  plainOptions,
  radioGroup,
  selectField,
  termOptions,
} from "./widgets";

export type ImportKind = "people" | "lessons";

const CARD_FORMATS = ["hex", "decimal-be", "decimal-le"];
const DATE_ORDERS = ["dmy", "mdy", "ymd"];
/** What to do with missing people. All but the first are arguments of `import/start`. */
const MISSING_ACTIONS = ["keep", "disable_missing", "remove_missing"];
/** The form's fields that are passed to `import/start` under their own names. */
const TEXT_OPTIONS = ["cards", "dates", "encoding", "sheet", "room", "group"];
const FLAG_OPTIONS = [
  "without_names",
  "skip_bad_cards",
  "skip_other_rooms",
  "remove_missing",
  "overwrite",
];

/** The label of each option that a line of the bridge's report may point to. */
export const OPTION_LABELS = {
  cards: "cardNumbers",
  dates: "dates",
  encoding: "encoding",
  group: "group",
  overwrite: "overwrite",
  room: "room",
  sheet: "sheet",
  skip_bad_cards: "skipBadCards",
  skip_other_rooms: "skipOtherRooms",
  without_names: "withoutNames",
} satisfies Record<string, TextKey>;

type LabelledOption = keyof typeof OPTION_LABELS;

/** Renders the fields. `groups` are the ids of the bridge's groups. */
export function optionFields(client: BridgeClient, kind: ImportKind, groups: string[]) {
  const { t, bridge } = client;
  // An option that is left empty is worked out from the file.
  const automatic: Option = ["", t("automatic")];
  const select = (name: LabelledOption, options: Option[]) =>
    selectField(t(OPTION_LABELS[name]), name, "", [automatic, ...options]);
  const input = (name: LabelledOption) =>
    inputField(t(OPTION_LABELS[name]), name, "", { placeholder: t("automatic") });
  const flag = (name: LabelledOption) => checkbox(t(OPTION_LABELS[name]), name, false);

  const formats = [
    select("dates", termOptions(client, "dates", DATE_ORDERS)),
    input("encoding"),
    input("sheet"),
  ];
  const scopes: Option[] = [["", t("anyGroup")], ...plainOptions(groups)];
  const within = selectField(t("within"), "within", "", scopes);
  if (kind === "lessons") {
    return html`<div class="pair">
        ${formats} ${select("room", namedOptions(bridge.rooms))} ${input("group")}
      </div>
      <fieldset>
        ${flag("skip_other_rooms")} ${flag("overwrite")}
        ${checkbox(t("removeMissing"), "remove_missing", false)}
      </fieldset>
      ${within}`;
  }
  const missingActions = termOptions(client, "missing", MISSING_ACTIONS);
  return html`<div class="pair">
      ${select("cards", termOptions(client, "cards", CARD_FORMATS))} ${formats}
      ${selectField(t("relayDoor"), "door", "", [automatic, ...namedOptions(bridge.doors)])}
    </div>
    <fieldset>${flag("skip_bad_cards")} ${flag("without_names")} ${flag("overwrite")}</fieldset>
    ${radioGroup(t("missingPeople"), "missing", missingActions, "keep")}
    ${within}`;
}

/** Turns the form's options into arguments for `import/start`. Unused ones are empty or false. */
export function optionArguments(form: FormData): Record<string, unknown> {
  const args: Record<string, unknown> = {};
  const door = formText(form, "door");
  if (door) args.doors = [door];
  for (const name of TEXT_OPTIONS) args[name] = formText(form, name);
  for (const name of FLAG_OPTIONS) args[name] = form.has(name);
  const missingAction = formText(form, "missing");
  if (missingAction && missingAction !== "keep") args[missingAction] = true;
  if (args.disable_missing || args.remove_missing) args.within = formText(form, "within");
  return args;
}
