"""What a visitor pastes or uploads, checked."""
