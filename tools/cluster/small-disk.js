import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, rm, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';

const MOUNT_AND_WAIT = 'mount -t tmpfs -o "size=$1" tmpfs "$2" && echo mounted && read -r _';

/**
 * A file system in memory that can be filled up without harm. It is mounted in a namespace of its own, which ends with
 * this process, so the machine's mounts stay as they are. Undefined where that cannot be done: it needs Linux.
 */
export async function mountSmallDisk(mountPoint, mebibytes) {
  await mkdir(mountPoint, { recursive: true });
  const namespace = process.getuid() === 0 ? ['--mount'] : ['--mount', '--map-root-user'];
  const holder = spawn('unshare', [
    ...namespace,
    'sh',
    '-c',
    MOUNT_AND_WAIT,
    'small-disk',
    `${mebibytes}m`,
    mountPoint,
  ]);
  const failed = new Promise((resolve) => holder.on('error', resolve).on('close', resolve));
  if (!(await Promise.race([once(holder.stdout, 'data').then(() => true), failed.then(() => false)]))) return undefined;

  const folder = `/proc/${holder.pid}/root${mountPoint}`;
  const ballast = join(folder, 'ballast');
  return {
    folder,
    async fill() {
      const { blocks, bavail, bsize } = await statfs(folder);
      if (blocks * bsize !== mebibytes * 2 ** 20) throw new Error(`${folder} is not the disk that was mounted there.`);
      // Others write meanwhile, so the last megabyte is taken by writing until there is no room.
      const most = Math.max(bavail * bsize - 2 ** 20, 1);
      const script = 'fallocate -l "$1" "$2"; head -c 64m /dev/zero >> "$2"; true';
      await promisify(execFile)('sh', ['-c', script, 'fill', String(most), ballast]);
      if ((await statfs(folder)).bavail * bsize > 2 ** 20) throw new Error('The disk could not be filled.');
    },
    free: () => rm(ballast, { force: true }),
    unmount: () => holder.stdin.end(),
  };
}
