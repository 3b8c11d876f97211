package mme

import (
	"container/list"
	"sync"

	"go.uber.org/zap"

	"reveille/internal/s1ap"
)

// lobby holds the associations that have no S1 Setup, the oldest first.
type lobby struct {
	mu     sync.Mutex
	queue  list.List // of *Association
	places map[*Association]*list.Element
}

func (l *lobby) len() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.queue.Len()
}

// enter returns the association that has to make room, if any.
func (l *lobby) enter(a *Association, limit int) (oldest *Association) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.places == nil {
		l.places = map[*Association]*list.Element{}
	}
	if l.places[a] == nil {
		l.places[a] = l.queue.PushBack(a)
	}
	if l.queue.Len() > limit {
		oldest = l.queue.Remove(l.queue.Front()).(*Association)
		delete(l.places, oldest)
	}
	return oldest
}

func (l *lobby) leave(a *Association) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if place := l.places[a]; place != nil {
		l.queue.Remove(place)
		delete(l.places, a)
	}
}

// awaitSetup counts a against limits.half_open. It is the oldest that is closed,
// or peers that connect and say nothing would keep every eNodeB out.
func (a *Association) awaitSetup() {
	m := a.m
	if oldest := m.lobby.enter(a, m.config.Limits.HalfOpen); oldest != nil {
		m.refused.halfOpen.Add(1)
		m.log.Warn("an association without S1 Setup is closed: limits.half_open is reached", oldest.identify(zap.Int("limit", m.config.Limits.HalfOpen))...)
		_ = oldest.link.Close() // it is of no more use either way
	}
}

// beforeSetup refuses a message that must follow S1 Setup (TS 36.413 8.7.3.1).
//
// An eNodeB that brings a UE believes itself set up. srsENB does after an abort:
// its socket associates again unnoticed, and only a shutdown makes it start over.
func (a *Association) beforeSetup(message s1ap.Message) {
	a.refuse("before_setup", s1ap.Unexpected(message))
	if _, bringsUE := message.(*s1ap.InitialUEMessage); bringsUE {
		_ = a.link.Close() // it is of no more use either way
	}
}
