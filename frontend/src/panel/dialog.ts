/**
 * The base class of the panel's modal forms, and helpers that read a form's values.
 *
 * A page opens a dialog by rendering its element. The dialog fires `closed` when it is done,
 * whether or not it has saved, and the page then stops rendering it.
 */

import { html, nothing, type TemplateResult } from "lit";
import { query, state } from "lit/decorators.js";
import { View } from "./view";
import { errorAlert } from "./widgets";

/** How a dialog removes the thing that it shows. */
export interface Removal {
  /** The consequences, which the user must confirm with a second click. */
  warning: string;
  remove: () => Promise<unknown>;
}

/** A modal form with a heading, the subclass's content, a place for errors, and buttons. */
export abstract class Dialog extends View {
  @query("dialog") private dialog!: HTMLDialogElement;
  @query("form") protected form!: HTMLFormElement;
  @state() private isConfirmingRemoval = false;

  protected abstract heading(): string;

  protected abstract renderContent(): TemplateResult;

  /** Renders anything that must stay in view below the content, which may scroll. */
  protected renderSummary(): TemplateResult | typeof nothing {
    return nothing;
  }

  /** Returns the label of the main button, or nothing for a dialog that only shows something. */
  protected submitLabel(): string | undefined {
    return this.t("save");
  }

  /** Acts on the form's values, and returns whether to close. An error is shown in the dialog. */
  protected async submit(_data: FormData): Promise<boolean> {
    return true;
  }

  /** Returns a `Removal` if the dialog should have a Remove button. */
  protected removal(): Removal | undefined {
    return undefined;
  }

  protected override firstUpdated(): void {
    this.dialog.showModal();
  }

  protected override render() {
    const removal = this.removal();
    const onClose = () => this.dispatchEvent(new Event("closed"));
    return html`<dialog aria-labelledby="heading" @close=${onClose}>
      <form @submit=${this.onSubmit}>
        <h2 id="heading">${this.heading()}</h2>
        <div class="content">${this.renderContent()}</div>
        ${this.renderSummary()}
        ${this.renderError()}
        ${this.isConfirmingRemoval ? errorAlert(removal?.warning) : nothing}
        ${this.renderFooter(removal)}
      </form>
    </dialog>`;
  }

  private renderFooter(removal?: Removal) {
    const label = this.submitLabel();
    return html`<footer>
      ${removal ? this.renderRemoveButton(removal) : nothing}
      <span class="gap"></span>
      <button type="button" @click=${() => this.dialog.close()}>
        ${this.t(label ? "cancel" : "close")}
      </button>
      ${label ? html`<button class="main" ?disabled=${this.isBusy}>${label}</button>` : nothing}
    </footer>`;
  }

  private renderRemoveButton(removal: Removal) {
    return html`<button type="button" class="danger" @click=${() => this.onRemove(removal)}>
      ${this.t(this.isConfirmingRemoval ? "removeForGood" : "remove")}
    </button>`;
  }

  private onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    this.runAction(async () => {
      const shouldClose = await this.submit(new FormData(this.form));
      if (shouldClose) this.dialog.close();
    });
  }

  private async onRemove({ remove }: Removal): Promise<void> {
    if (!this.isConfirmingRemoval) {
      this.isConfirmingRemoval = true;
      return;
    }
    const wasRemoved = await this.runAction(remove);
    if (wasRemoved) this.dialog.close();
  }
}

/** Returns a field's trimmed text, or "" if the form has no such field. */
export function formText(data: FormData, name: string): string {
  return String(data.get(name) ?? "").trim();
}

/** Returns the values of all fields with this name, such as the ticked boxes of a group. */
export function formValues(data: FormData, name: string): string[] {
  return data.getAll(name).map(String);
}
