-- Notes that the caller has loaded UEs that it was given.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
for i = 4, #ARGV do redis.call('SMOVE', key('given', me), key('held', me), ARGV[i]) end
return true
