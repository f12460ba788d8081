"""The widgets of the resend tab. They show a copy, and change none."""
