/** A modal form. It fires `closed` when it is done, whether or not it has saved. */

import { html, nothing, type TemplateResult } from "lit";
import { query, state } from "lit/decorators.js";
import { View } from "./view";

export abstract class Dialog extends View {
  @query("dialog") private dialog!: HTMLDialogElement;
  @query("form") protected form!: HTMLFormElement;
  @state() private isConfirming = false;

  protected abstract heading(): string;
  protected abstract content(): TemplateResult;
  /** The label of the main button, or nothing for a dialog that only shows something. */
  protected action(): string | undefined {
    return this.t("save");
  }
  /** Returns false to stay open. */
  protected async submit(_data: FormData): Promise<boolean> {
    return true;
  }
  /** For something that can be removed: what the user must confirm, and the deed. */
  protected removal(): { warning: string; remove: () => Promise<unknown> } | undefined {
    return undefined;
  }

  protected override firstUpdated(): void {
    this.dialog.showModal();
  }

  protected override render() {
    const [action, removal] = [this.action(), this.removal()];
    return html`<dialog aria-labelledby="heading" @close=${() => this.dispatchEvent(new Event("closed"))}>
      <form @submit=${this.onSubmit}>
        <h2 id="heading">${this.heading()}</h2>
        <div class="content">${this.content()}</div>
        ${this.alert()}
        ${this.isConfirming ? html`<p class="alert" role="alert">${removal?.warning}</p>` : nothing}
        <footer>
          ${
            removal
              ? html`<button type="button" class="danger" @click=${() => this.onRemove(removal.remove)}>
                  ${this.t(this.isConfirming ? "removeForGood" : "remove")}
                </button>`
              : nothing
          }
          <span class="gap"></span>
          <button type="button" @click=${() => this.dialog.close()}>
            ${this.t(action ? "cancel" : "close")}
          </button>
          ${action ? html`<button class="main" ?disabled=${this.isBusy}>${action}</button>` : nothing}
        </footer>
      </form>
    </dialog>`;
  }

  private onSubmit(event: SubmitEvent): void {
    event.preventDefault();
    this.attempt(async () => {
      if (await this.submit(new FormData(this.form))) this.dialog.close();
    });
  }

  private async onRemove(remove: () => Promise<unknown>): Promise<void> {
    if (!this.isConfirming) this.isConfirming = true;
    else if (await this.attempt(remove)) this.dialog.close();
  }
}

export function text(data: FormData, name: string): string {
  return String(data.get(name) ?? "").trim();
}

export function texts(data: FormData, name: string): string[] {
  return data.getAll(name).map(String);
}
