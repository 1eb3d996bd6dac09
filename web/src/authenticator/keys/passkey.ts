/** Gets a secret from a passkey, by WebAuthn's PRF extension. No server takes part. */

import { bytesToHex, hexToBytes, type Hex } from 'viem';

/** A `source` passkey is what a key is derived from. A `lock` only encrypts keys that were made otherwise. */
export type Purpose = 'source' | 'lock';

export interface Passkey {
  id: Hex;
  synced: boolean;
  secret: Uint8Array<ArrayBuffer>;
}

/** `possible` is a browser that has none of its own, but can use a security key or another device. */
export type PasskeySupport = 'built-in' | 'possible' | 'none';

/** Every derived key depends on these bytes, so they never change. */
const PRF = { eval: { first: new TextEncoder().encode('Roster authenticator, version 1') } };
/** The first byte of a passkey's user handle, which is all that comes back with it on a new phone. */
const PURPOSE_BYTES = { source: 1, lock: 2 };
const FLAGS_OFFSET = 32;
const BACKED_UP_FLAG = 0x10;
const [ES256, EDDSA, RS256] = [-7, -8, -257];
const IP_ADDRESS = /^[\d.]+$|^\[/;

let support: PasskeySupport = 'none';

export function passkeySupport(): PasskeySupport {
  return support;
}

export async function detectPasskeys(): Promise<void> {
  // A passkey belongs to a host's name, so there are none at an IP address.
  if (!('PublicKeyCredential' in window) || IP_ADDRESS.test(location.hostname)) return;
  const [capabilities, builtIn] = await Promise.all([
    PublicKeyCredential.getClientCapabilities?.().catch(() => undefined),
    PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable?.().catch(() => false),
  ]);
  if (capabilities?.['extension:prf'] !== false) support = builtIn ? 'built-in' : 'possible';
}

function random(length: number): Uint8Array<ArrayBuffer> {
  return crypto.getRandomValues(new Uint8Array(length));
}

/** Password managers answer with a buffer, a view of one or a plain array. */
function bytesOf(source: BufferSource): Uint8Array<ArrayBuffer> {
  return ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
}

async function answerOf(asking: Promise<Credential | null>): Promise<PublicKeyCredential> {
  // Browsers give one error for all of these, so that a page cannot learn which passkeys there are.
  const unused = 'No passkey was used: it was cancelled, took too long, or is not on this device.';
  const credential = await asking.catch((cause: Error) => {
    const message = cause.name === 'NotAllowedError' ? unused : `The passkey failed: ${cause.message}`;
    throw new Error(message, { cause });
  });
  if (!credential) throw new Error(unused);
  return credential as PublicKeyCredential;
}

function passkeyOf(credential: PublicKeyCredential, authenticatorData: ArrayBuffer): Passkey | undefined {
  const output = credential.getClientExtensionResults().prf?.results?.first;
  const secret = output && bytesOf(output);
  // Anything but 32 bytes is no PRF output, and a key made from it could be guessed.
  if (secret?.length !== 32) return undefined;
  const flags = bytesOf(authenticatorData)[FLAGS_OFFSET] ?? 0;
  return { id: bytesToHex(bytesOf(credential.rawId)), synced: (flags & BACKED_UP_FLAG) !== 0, secret };
}

async function touch(id: Hex | undefined): Promise<{ passkey?: Passkey; userHandle: ArrayBuffer | null }> {
  const credential = await answerOf(
    navigator.credentials.get({
      publicKey: {
        challenge: random(32),
        allowCredentials: id ? [{ type: 'public-key', id: new Uint8Array(hexToBytes(id)) }] : [],
        // A security key gives another secret without verification, so it is always required.
        userVerification: 'required',
        extensions: { prf: PRF },
      },
    }),
  );
  const { authenticatorData, userHandle } = credential.response as AuthenticatorAssertionResponse;
  return { passkey: passkeyOf(credential, authenticatorData), userHandle };
}

/** Asks for the passkey `id`, or has the user choose among theirs. */
export async function openPasskey(id?: Hex): Promise<Passkey & { isSource: boolean }> {
  const { passkey, userHandle } = await touch(id);
  if (!passkey) throw new Error('This browser cannot unlock a key with that passkey: it lacks PRF support.');
  return { ...passkey, isSource: !!userHandle && bytesOf(userHandle)[0] === PURPOSE_BYTES.source };
}

/** If the passkey turns out to have no PRF, passkeys are not offered again until the page is reopened. */
export async function createPasskey(name: string, purpose: Purpose): Promise<Passkey> {
  const credential = await answerOf(
    navigator.credentials.create({
      publicKey: {
        challenge: random(32),
        rp: { name: 'Roster' },
        // With a handle that was used before, the new passkey would replace the old, and destroy its key.
        user: { id: Uint8Array.of(PURPOSE_BYTES[purpose], ...random(31)), name, displayName: name },
        pubKeyCredParams: [ES256, EDDSA, RS256].map((alg) => ({ type: 'public-key', alg })),
        authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
        extensions: { prf: PRF },
      },
    }),
  );
  const response = credential.response as AuthenticatorAttestationResponse;
  let passkey = passkeyOf(credential, response.getAuthenticatorData());
  // Security keys and some phones give the secret only when the passkey is used.
  if (!passkey && credential.getClientExtensionResults().prf?.enabled !== false)
    ({ passkey } = await touch(bytesToHex(bytesOf(credential.rawId))));
  if (passkey) return passkey;

  support = 'none';
  // Asks the provider to delete a passkey that is of no use.
  const useless = { rpId: location.hostname, credentialId: credential.id };
  PublicKeyCredential.signalUnknownCredential?.(useless).catch(() => {});
  throw new Error('The passkeys of this device cannot protect a key. Use a passphrase instead.');
}
