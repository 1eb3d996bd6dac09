/** Which of this device's keys signs. */

import type { ComponentChildren, VNode } from 'preact';
import { Badge } from '../../ui/parts.tsx';
import type { Signer } from '../check/signers.ts';
import { KeyName } from './Home.tsx';

interface Props {
  legend: string;
  signers: Signer[];
  chosen: Signer | undefined;
  onChoose: (signer: Signer) => void;
  /** Further choices. */
  children?: ComponentChildren;
}

export function SignerChoice({ legend, signers, chosen, onChoose, children }: Props): VNode {
  return (
    <fieldset class="stack tight">
      <legend>{legend}</legend>
      {signers.map((signer) => (
        <label key={signer.address + signer.label} class="choice">
          <input type="radio" name="signer" checked={signer === chosen} onChange={() => onChoose(signer)} />
          <KeyName label={signer.label} address={signer.address} />
          {signer.obstacle && (
            <Badge tone="bad">
              {signer.obstacle.code === 'not-allowed' ? 'Lacks the right' : 'Would fail'}
            </Badge>
          )}
        </label>
      ))}
      {children}
    </fieldset>
  );
}
