from django.apps import AppConfig


class RosteringConfig(AppConfig):
    name = "rostering"

    def ready(self) -> None:
        from django.contrib.auth import user_logged_in, user_logged_out

        from rostering import formats, sessions

        formats.install()
        user_logged_in.connect(sessions.begin)
        user_logged_out.connect(sessions.drop_messages)
