-- Gives the caller UEs of a member whose lease has lapsed, until it has `most` to load.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
local from, most = ARGV[4], ARGV[5] - redis.call('SCARD', key('given', me))
if leased(from) or most <= 0 then return 0 end

local imsis = redis.call('SRANDMEMBER', key('owned', from), most)
for _, imsi in ipairs(imsis) do
  give(imsi, from, me)
  redis.call('SADD', key('notices', from), imsi)
end
return #imsis
