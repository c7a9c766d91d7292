/**
 * The stylesheet of the class board, the dashboard card in `board.ts`.
 *
 * Sizes are multiples of `--u`, a hundredth of the card's width, so that the card looks the same on
 * any tablet. A card as narrow as a phone has fixed sizes instead.
 *
 * The less obvious classes:
 * - `fills`: the card has the whole screen.
 * - `stale`: the data is out of date.
 * - `what` and `when`: the header's lesson and its clock.
 * - `rest`: a message in place of the tiles.
 */

import { css } from "lit";

export const styles = css`
  :host { display: block; container-type: inline-size; }
  ha-card {
    --u: 1cqw;
    box-sizing: border-box; position: relative; overflow: hidden;
    display: flex; flex-direction: column; gap: var(--u);
    height: 58cqw; padding: calc(1.4 * var(--u)) calc(1.6 * var(--u));
    color: var(--primary-text-color); line-height: 1.1;
  }
  ha-card.fills {
    --u: min(1cqw, 1.7dvh);
    height: calc(100dvh - var(--header-height, 56px)); border: none; border-radius: 0;
  }
  ha-icon { --mdc-icon-size: 1em; display: flex; flex: none; }
  h1, p, ul { margin: 0; padding: 0; }

  header { display: flex; gap: calc(2 * var(--u)); justify-content: space-between; }
  .what { min-width: 0; }
  .what > * { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .room, .day { font-size: calc(2.2 * var(--u)); line-height: 1.25; color: var(--secondary-text-color); }
  .room { font-weight: 500; }
  h1 { font-size: calc(5 * var(--u)); font-weight: 700; line-height: 1.2; }
  h1 small { margin-inline-start: .4em; font-size: .5em; font-weight: 400; }
  .when { flex: none; text-align: end; }
  time { display: block; font-size: calc(5 * var(--u)); font-weight: 700; line-height: 1.2; }
  time, .counts b { font-variant-numeric: tabular-nums; }

  .tiles {
    flex: 1; min-height: 0; list-style: none; container-type: size;
    display: grid; gap: calc(.6 * var(--u));
    grid-template: repeat(var(--rows), minmax(0, 1fr)) / repeat(var(--columns), minmax(0, 1fr));
  }
  .tiles li {
    box-sizing: border-box; display: flex; align-items: center; gap: .25em; overflow: hidden;
    padding: 0 .35em; border: 2px solid transparent; border-radius: calc(.9 * var(--u));
    background: var(--mark); color: var(--on-mark); font-weight: 600;
    font-size: min(13cqw / var(--columns), 35cqh / var(--rows), 4 * var(--u));
    transition: background .3s, color .3s;
  }
  .tiles li.expected { border: 2px dashed var(--secondary-text-color); font-weight: 400; }
  .tiles span {
    display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
    overflow: hidden; overflow-wrap: anywhere; line-height: 1.08; padding-bottom: .08em;
  }
  .tiles .long { font-size: .8em; }
  .stale .tiles, .stale .counts { opacity: .4; filter: grayscale(1); }
  .rest {
    flex: 1; display: grid; place-content: center; gap: var(--u); text-align: center;
    font-size: calc(3 * var(--u)); color: var(--secondary-text-color);
  }
  .rest b { font-size: 2.2em; color: var(--primary-text-color); }

  footer {
    display: flex; align-items: center; justify-content: space-between; gap: calc(2 * var(--u));
    font-size: calc(2 * var(--u)); white-space: nowrap;
  }
  .counts { display: flex; gap: calc(1.8 * var(--u)); list-style: none; }
  .counts li { display: flex; align-items: center; gap: .3em; }
  .counts b { font-size: 1.7em; }
  .counts ha-icon { padding: .2em; border-radius: .3em; background: var(--mark); color: var(--on-mark); }
  .counts .expected ha-icon { outline: 2px dashed var(--secondary-text-color); outline-offset: -2px; }
  .next { min-width: 0; overflow: hidden; text-overflow: ellipsis; line-height: 1.3; }

  .warning {
    display: flex; align-items: center; justify-content: center; gap: .4em; padding: .3em;
    border-radius: calc(.9 * var(--u)); background: #c62f2f; color: #fff;
    font-size: calc(2.6 * var(--u)); font-weight: 700;
  }
  .greeting {
    position: absolute; inset: 0 0 auto; box-sizing: border-box; height: calc(10.8 * var(--u));
    display: flex; align-items: center; gap: .3em; padding: 0 .4em; white-space: nowrap;
    background: var(--mark); color: var(--on-mark); font-size: calc(6 * var(--u)); font-weight: 700;
    animation: arrive .2s ease-out;
  }
  .greeting span { flex: 1; overflow: hidden; text-overflow: ellipsis; line-height: 1.3; }
  .greeting small { font-size: .55em; font-weight: 500; }
  @keyframes arrive { from { transform: translateY(-100%); } }
  @media (prefers-reduced-motion) { .greeting { animation: none; } }

  @container (max-width: 640px) {
    ha-card, ha-card.fills { --u: 7px; height: auto; }
    h1, time { font-size: 28px; }
    h1 small { display: block; margin: 0; font-size: 15px; }
    .tiles { flex: none; container-type: normal; grid-template: none / 1fr 1fr; gap: 6px; }
    .tiles li { height: 48px; font-size: 17px; }
    .rest { flex: none; padding: 48px 0; }
    footer { order: 1; flex-wrap: wrap; }
    .counts { flex-wrap: wrap; }
    .tiles, .rest { order: 2; }
    .greeting { height: 104px; flex-wrap: wrap; align-content: center; font-size: 26px; }
    .greeting small { flex-basis: 100%; }
  }
`;
