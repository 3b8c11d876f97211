package trace

// memo is a map that forgets: it holds at least its last limit entries, and at
// most twice as many.
type memo[K comparable, V any] struct {
	limit      int
	young, old map[K]V
}

func (m *memo[K, V]) put(key K, value V) {
	if m.young == nil || len(m.young) >= m.limit {
		m.young, m.old = map[K]V{}, m.young
	}
	m.young[key] = value
}

func (m *memo[K, V]) get(key K) V {
	if value, ok := m.young[key]; ok {
		return value
	}
	return m.old[key]
}

func (m *memo[K, V]) take(key K) V {
	value := m.get(key)
	delete(m.young, key)
	delete(m.old, key)
	return value
}

func (m *memo[K, V]) clear() { m.young, m.old = nil, nil }
