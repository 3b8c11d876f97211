-- Returns a record, or an empty string, for each IMSI or S-TMSI. It changes nothing.
local records = {}
for i = 4, #ARGV do
  local imsi = redis.call('HGET', prefix .. 'stmsis', ARGV[i]) or ARGV[i]
  records[#records + 1] = string.match(redis.call('GET', key('ue', imsi)) or '', '\n(.*)') or ''
end
return records
