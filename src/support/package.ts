/** The package that this program came in. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** This file and the bundles that hold it both lie two folders below the package's own. */
export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function builtFile(name: string): string {
  return packageFile(`bin/build/${name}`);
}

export const VERSION: string = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;

/** Of the built code itself, since two builds from one repository can have the same version number. */
export function programDigest(): string {
  return readFileSync(builtFile('digest.txt'), 'utf8');
}
