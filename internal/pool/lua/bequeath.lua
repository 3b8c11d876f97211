-- Passes on UEs that the caller has let go: each IMSI is followed by its heir. If
-- that has gone meanwhile, the caller is to load the UE again.
if unknown() then return redis.error_reply('UNKNOWN this member has no lease') end
for i = 4, #ARGV, 2 do
  local imsi, heir = ARGV[i], ARGV[i + 1]
  give(imsi, me, leased(heir) and heir or me)
end
return true
