-- Gives the caller a batch of the UEs of a member whose lease has lapsed, unless it
-- has `most` to load already.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
local from, batch, most = unpack(ARGV, 4)
local wanted = math.min(batch, most - redis.call('SCARD', key('given', me)))
if leased(from) or wanted <= 0 then return 0 end

local imsis = redis.call('SPOP', key('held', from), wanted)
if #imsis == 0 then imsis = redis.call('SPOP', key('given', from), wanted) end
for _, imsi in ipairs(imsis) do
  give(imsi, from, me)
  redis.call('SADD', key('notices', from), imsi)
end
return #imsis
