/** Addresses and grants, as people enter them. */

import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { getAddress, type Address } from 'viem';
import { normalizePath, READ, WRITE, type Grant } from '../../library/index.ts';
import { checkedAddress } from '../../library/vocabulary.ts';
import { Field, Input, textOf } from '../../ui/forms.tsx';

const LIFETIMES = { '1 hour': 1, '1 day': 24, '7 days': 7 * 24, '30 days': 30 * 24, '1 year': 365 * 24 };

export function parseAddress(text: string): Address {
  const trimmed = text.trim();
  // All capitals carry no checksum, any more than all small letters do.
  return getAddress(
    checkedAddress(/^0x[\dA-F]+$/i.test(trimmed) && !/[a-f]/.test(trimmed) ? trimmed.toLowerCase() : trimmed),
  );
}

/** A pasted list: separated by lines, spaces, commas or semicolons, and perhaps quoted. */
export function parseAddresses(text: string): Address[] {
  const addresses = [
    ...new Set(
      text
        .split(/[\s,;"']+/)
        .filter(Boolean)
        .map(parseAddress),
    ),
  ];
  if (addresses.length === 0) throw new Error('Enter at least one address.');
  return addresses;
}

export function GrantFields({ forGuest }: { forGuest?: boolean }): VNode {
  const lifetimes = Object.entries(forGuest ? LIFETIMES : { ...LIFETIMES, Never: 0 });
  const [hours, setHours] = useState(forGuest ? LIFETIMES['7 days'] : 0);
  return (
    <>
      <Input
        label="Folder or file"
        name="path"
        defaultValue="/"
        required
        hint="A folder covers all that is in it. “/” is everything."
      />
      <div class="two-columns">
        <fieldset>
          <legend>Rights</legend>
          <div class="row rights">
            <label class="row">
              <input type="checkbox" name="rights" value={READ} defaultChecked /> Read
            </label>
            <label class="row">
              <input type="checkbox" name="rights" value={WRITE} /> Write
            </label>
          </div>
        </fieldset>
        <Field label="Expires after">
          {(control) => (
            <select
              name="hours"
              value={hours}
              onChange={(event) => setHours(Number(event.currentTarget.value))}
              {...control}
            >
              {lifetimes.map(([label, value]) => (
                <option key={label} value={value}>
                  {label}
                </option>
              ))}
            </select>
          )}
        </Field>
      </div>
    </>
  );
}

export function grantOf(fields: FormData): Grant {
  const rights = fields.getAll('rights').reduce((all, bit) => all | Number(bit), 0);
  if (rights === 0) throw new Error('Choose at least one right.');
  const hours = Number(textOf(fields, 'hours'));
  const expires = hours === 0 ? undefined : new Date(Date.now() + hours * 3_600_000);
  return { path: normalizePath(textOf(fields, 'path').trim()), rights, expires };
}
