/** A button that opens a list of actions. The browser's popover closes it on Esc and on a click elsewhere. */

import type { LucideIcon } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface MenuItem {
  label: string;
  icon: LucideIcon;
  danger?: boolean;
  act: () => void;
}

const MARGIN = 8;
const STEPS: Record<string, number> = { ArrowDown: 1, ArrowUp: -1 };

function place(menu: HTMLElement, opener: HTMLElement): void {
  const { top, bottom, right } = opener.getBoundingClientRect();
  const { offsetWidth: width, offsetHeight: height } = menu;
  const fitsBelow = bottom + height + MARGIN <= innerHeight;
  menu.style.top = `${scrollY + Math.max(MARGIN, fitsBelow ? bottom + 4 : top - height - 4)}px`;
  menu.style.left = `${Math.max(MARGIN, right - width)}px`;
}

function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const step = STEPS[event.key];
  if (!step) return;
  event.preventDefault();
  const items = [...event.currentTarget.querySelectorAll('button')];
  const index = items.findIndex((item) => item === document.activeElement);
  items.at((index + step) % items.length)?.focus();
}

interface Props {
  label: string;
  look?: string;
  items: (MenuItem | false | undefined)[];
  children: ComponentChildren;
}

export function Menu({ label, look = 'quiet icon', items, children }: Props): VNode | null {
  const id = useId();
  const opener = useRef<HTMLButtonElement>(null);
  const menu = useRef<HTMLDivElement>(null);
  const [open, setOpen] = useState(false);
  useLayoutEffect(() => {
    if (!open || !menu.current || !opener.current) return;
    place(menu.current, opener.current);
    menu.current.querySelector('button')?.focus();
  }, [open]);

  const offered = items.filter((item) => !!item);
  if (offered.length === 0) return null;
  const choose = ({ act }: MenuItem): void => {
    menu.current?.hidePopover();
    opener.current?.focus();
    act();
  };
  return (
    <>
      <button
        ref={opener}
        type="button"
        class={`button ${look}`}
        aria-label={label}
        title={label}
        aria-haspopup="menu"
        popovertarget={id}
      >
        {children}
      </button>
      <div
        ref={menu}
        id={id}
        popover="auto"
        class="menu"
        role="menu"
        aria-label={label}
        onToggle={(event) => setOpen(event.newState === 'open')}
        onKeyDown={moveFocus}
      >
        {open &&
          offered.map((item) => (
            <button
              key={item.label}
              type="button"
              role="menuitem"
              class={item.danger ? 'danger' : undefined}
              onClick={() => choose(item)}
            >
              <item.icon size={16} /> {item.label}
            </button>
          ))}
      </div>
    </>
  );
}
