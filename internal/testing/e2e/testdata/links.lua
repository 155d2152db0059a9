-- For wrk: asks for links at random. Its arguments are their number and a seed.
local count, head, tail

function init(args)
  count = tonumber(args[1])
  math.randomseed(tonumber(args[2]))
  head, tail = "GET /resolve/ADS/Sa.CXO%23obs/", " HTTP/1.1\r\nHost: gateway\r\n\r\n"
end

function request()
  return string.format("%s%07d%s", head, math.random(0, count - 1), tail)
end

function done(summary, latency)
  local e = summary.errors
  print(string.format("result %f %f %d", summary.requests / summary.duration * 1e6, latency:percentile(99) / 1000, e.connect + e.read + e.write + e.status + e.timeout))
end
