/** KEYS: lease. ARGV: token, milliseconds, '1' to take over. A key that never expires is no lease of ours. */
export const TAKE_LEASE = `
if ARGV[3] ~= '1' and redis.call('PTTL', KEYS[1]) > 0 then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1`;

/** KEYS: lease. ARGV: token, milliseconds from now. Zero ends the lease. */
export const EXPIRE_LEASE = `
if redis.pcall('GET', KEYS[1]) ~= ARGV[1] then return 0 end
return redis.call('PEXPIRE', KEYS[1], ARGV[2])`;

/** KEYS: lease, entry, snapshot. ARGV: token, entry, snapshot, milliseconds or '', fingerprint, channel, message. */
export const WRITE = `
if redis.pcall('GET', KEYS[1]) ~= ARGV[1] then return 0 end
local _, before = pcall(function() return cjson.decode(redis.call('GET', KEYS[2])).fingerprint end)
for index = 2, 3 do
  redis.call('SET', KEYS[index], ARGV[index])
  if ARGV[4] ~= '' then redis.call('PEXPIRE', KEYS[index], ARGV[4]) end
end
redis.call('DEL', KEYS[1])
if before ~= ARGV[5] then redis.call('PUBLISH', ARGV[6], ARGV[7]) end
return 1`;

/** KEYS: leases and entries. ARGV: channel, then the messages. */
export const REMOVE = `
redis.call('DEL', unpack(KEYS))
for index = 2, #ARGV do redis.call('PUBLISH', ARGV[1], ARGV[index]) end
return 1`;
